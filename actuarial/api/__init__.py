"""The public functions: each declares its options, and joins the readers to one calculation.

A command's module is read to print its help, so it imports the libraries only when it is called, and does without
`from __future__ import annotations`.
"""
