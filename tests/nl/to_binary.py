"""Usage: to_binary.py little|big < TEXT.nl > BINARY.nl, for the small files of this folder."""

import struct
import sys

# The items of a record, and of each line that follows it, in the letters of `struct`.
RECORDS = {"C": ("i", ""), "O": ("ii", ""), "V": ("iii", "id"), "S": ("ii", "id"),
           "J": ("ii", "id"), "G": ("ii", "id"), "x": ("i", "id"), "d": ("i", "id"),
           "k": ("i", "i"), "o": ("i", "i"), "v": ("i", ""), "n": ("d", ""),
           "r": ("", "limits"), "b": ("", "limits")}
ORDER, ARITHMETIC = {"little": ("<", 1), "big": (">", 2)}[sys.argv[1]]


def pack(kinds: str, words: list[str]) -> bytes:
    numbers = [int(word) if kind == "i" else float(word) for kind, word in zip(kinds, words)]
    return struct.pack(ORDER + kinds, *numbers)


def main() -> None:
    lines = sys.stdin.read().splitlines()
    lines[5] = f" 0 0 {ARITHMETIC} 1"
    out = ("b" + "\n".join(lines[:10])[1:] + "\n").encode()
    following = ""
    for line in lines[10:]:
        key, words = line[0], line[1:].split()
        if key in RECORDS:
            kinds, following = RECORDS[key]
            out += key.encode() + pack(kinds, words)
            if key == "S":
                out += pack("i", [str(len(words[2]))]) + words[2].encode()
        elif following == "limits":
            out += key.encode() + pack("d" * len(words), words)
        else:
            out += pack(following, line.split())
    sys.stdout.buffer.write(out)


if __name__ == "__main__":
    main()
