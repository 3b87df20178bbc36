"""The public functions: each joins the readers to one calculation."""
