"""Whose process this is."""

import threading

# Set by a process that is this package's own. Its exit ends whatever work is still winding down,
# so it need not wait for that.
is_ours = threading.Event()
