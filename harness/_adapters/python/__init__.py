"""Plug-ins: Python functions that keep our conventions, and are called in the worker itself."""
