"""Exit statuses."""

YES, NO, BAD_INPUT, UNKNOWN, INTERNAL = 0, 1, 2, 3, 4
INTERRUPTED, CLOSED_PIPE = 130, 141
OF_ANSWER = {"yes": YES, "no": NO, "unknown": UNKNOWN}
