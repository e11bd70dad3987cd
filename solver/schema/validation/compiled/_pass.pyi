from collections.abc import Callable, Iterator

ASK_CHILD: int
ASK_TAG: int
ASK_END: int
ASK_PREFIX: int
ASK_VALUE: int
TEXT_ANY: int
TEXT_BLANK: int
TEXT_NONE: int
TEXT_VALUE: int
STEP_CHECK: int
STEP_IDS: int
STEP_IDREFS: int
STEP_FIELD: int
STEP_KEY: int
STEP_UNIQUE: int
STEP_KEYREF: int
STEP_CLOSE: int
FROM_TEXT: int
FROM_DEFAULT: int
PRIVATE: int
ANY_NUMBER: int

class Pass:
    """The answers of one oracle, kept from one document to the next."""

    def __new__(cls, separator: str, reads_tags: bool, most_depth: int, /) -> Pass: ...
    def run(
        self, chunks: Iterator[bytes], oracle: Callable[[int, int, int, int, str], tuple[bytes, bool]], /
    ) -> int | None:
        """For a valid document, the union of the answers to ASK_END. None hands it back, as an exception does."""

    def add_transitions(self, source: int, characters: bytes, target: int, primitive: int, /) -> None:
        """Extends the automata for texts by one transition for each byte. `primitive` is 0 unless `target` accepts."""
