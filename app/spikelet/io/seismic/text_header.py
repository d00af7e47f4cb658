"""The 3200-byte text headers: 40 cards of 80 characters, in EBCDIC or ASCII."""

import re
import textwrap
from collections.abc import Sequence

from spikelet.io.seismic.fields import TEXT_SIZE

_CARD = 80
_EBCDIC = "cp037"
_PLAIN = "".join(map(chr, range(32, 127))) + "\r\n"
_WORDS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 "
_BLANK = re.compile(r"(C ?\d{0,2})?[ \0]*")
_LEAST_ROOM = 24  # characters at the end of a card that are worth writing in


def _count(raw: bytes, characters: str, codec: str) -> int:
    return len(raw) - len(raw.translate(None, characters.encode(codec)))


def _codec(raw: bytes) -> str:
    """A one-byte codec that gives the same bytes back."""
    return "latin-1" if _count(raw, _WORDS, "ascii") > _count(raw, _WORDS, _EBCDIC) else _EBCDIC


def is_text(block: bytes) -> bool:
    """Whether a block is an extended text header and not the start of the traces."""
    written = block.rstrip(b"\0")
    codec = _codec(written)
    return (
        len(written) > 8
        and _count(written[:240], _PLAIN, codec) > 0.9 * len(written[:240])
        and _count(written, _PLAIN, codec) > 0.9 * len(written)
    )


def decode_text(raw: bytes) -> str:
    """One or more text headers as readable lines."""
    return "\n".join(line for at in range(0, len(raw), TEXT_SIZE) for line in _lines(raw[at : at + TEXT_SIZE]))


def _lines(block: bytes) -> list[str]:
    if _codec(block) == _EBCDIC:
        text = block.decode(_EBCDIC)
    else:
        try:
            text = block.decode("utf-8")
        except UnicodeDecodeError:
            text = block.decode("cp1252", "replace")
    rows = re.split(r"\r\n|[\n\x85]", text) if text.count("\n") + text.count("\x85") > 1 else [text]
    cards = [row[at : at + _CARD] for row in rows for at in range(0, max(1, len(row)), _CARD)]
    return ["".join(one if one.isprintable() else " " for one in card).rstrip() for card in cards]


def new_text() -> bytes:
    cards = {1: "Written by Spikelet. Times are two-way; samples are IEEE floats.", 39: "SEG Y REV1"}
    cards[40] = "END TEXTUAL HEADER"
    return "".join(f"C{n:2} {cards.get(n, '')}".ljust(_CARD) for n in range(1, 41)).encode(_EBCDIC)


def with_history(text: bytes, history: Sequence[str]) -> tuple[bytes, bytes]:
    """`text` with a record of `history`, and any extended text headers that were needed to lose nothing.

    The record goes on blank cards, or else after the text of short ones. If there is no room at all, it takes the
    last cards, and the whole of the old header is kept as an extended one.
    """
    if not history:
        return text, b""
    codec = _codec(text)
    record = " ".join(f"Spikelet: {' '.join(step.split())}." for step in history).encode("ascii", "replace").decode()
    cards = [text[at : at + _CARD].decode(codec) for at in range(0, TEXT_SIZE, _CARD)]
    blank = [n for n, card in enumerate(cards) if _BLANK.fullmatch(card.rstrip("\r\n"))]
    last_used = max((n for n in range(38) if n not in blank), default=-1)
    for places in ([n for n in blank if n > last_used], blank, range(40)):
        if (filled := _filled(cards, places, record)) is not None:
            return "".join(filled).encode(codec), b""
    lines = textwrap.wrap(record, _CARD - 4, break_on_hyphens=False)
    shown, rest = lines[:19], "".join(line.ljust(_CARD) for line in lines[19:])
    for n, line in enumerate([*shown, "The header as it was follows as an extended text header."], 38 - len(shown)):
        cards[n - 1] = f"C{n:2} {line}".ljust(_CARD)
    return "".join(cards).encode(codec), text + rest.ljust(-(-len(rest) // TEXT_SIZE) * TEXT_SIZE).encode(codec)


def _filled(cards: list[str], places: Sequence[int], record: str) -> list[str] | None:
    """The cards with `record` in the free ends of those at `places`, or None if it does not fit."""
    cards, words = list(cards), record.split()
    for n in places:
        body = cards[n].rstrip("\r\n")
        used = body.rstrip(" \0")
        line = (used or f"C{n + 1:2}").ljust(3) if _BLANK.fullmatch(used) else used + "  |"
        if words and len(body) - len(line) >= max(_LEAST_ROOM, len(words[0]) + 1):
            while words and len(line) + 1 + len(words[0]) <= len(body):
                line += " " + words.pop(0)
            cards[n] = line.ljust(len(body)) + cards[n][len(body) :]
    return None if words else cards
