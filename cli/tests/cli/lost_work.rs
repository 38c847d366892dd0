//! Users' files and finished work are never lost.
