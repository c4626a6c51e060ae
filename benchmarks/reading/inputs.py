"""Makes the input of each workload in this folder, the same every time."""

import csv
import json
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

SYLLABLES = "an ber cor da el fin gus ha il jo ka lor mi nor os pe qui ra sön tu ul ve wil xa yo zé".split()
STATES = ["ordered", "paid", "shipped", "delivered", "returned"]


def orders(chance: random.Random) -> Iterator[dict[str, Any]]:
    """Nearly every address and remark is new, while names and cities recur."""

    def words(count: int, syllables: int) -> list[str]:
        return ["".join(chance.choices(SYLLABLES, k=syllables)) for _ in range(count)]

    names, cities, vocabulary = words(20_000, 3), words(2_000, 4), words(5_000, 2)
    for number in range(1, 1 << 60):
        first, last = chance.choices(names, k=2)
        remark = " ".join(chance.choices(vocabulary, k=chance.randrange(6)))
        yield {
            "id": number,
            "quantity": chance.randrange(1, 500),
            "price": chance.randrange(100, 100_000) / 100,
            "date": f"{chance.randrange(2015, 2026)}-{chance.randrange(1, 13):02}-{chance.randrange(1, 29):02}",
            "customer": {
                "name": f"{last.title()}, {first.title()}",
                "email": f"{first}.{last}@example.org",
                "city": chance.choice(cities).title(),
                "place": [round(chance.uniform(-90, 90), 5), round(chance.uniform(-180, 180), 5)],
            },
            "state": chance.choice(STATES),
            "gift": chance.random() < 0.1,
            "remark": f'said "{remark}"' if number % 20 == 0 else remark or None,
        }


def csv_file(chance: random.Random, file: TextIO) -> Iterator[int]:
    table = csv.writer(file)
    table.writerow("id date name email city quantity price latitude longitude state remark".split())
    for order in orders(chance):
        name, email, city, place = order["customer"].values()
        numbers = [order["quantity"], order["price"], *place]
        table.writerow([order["id"], order["date"], name, email, city, *numbers, order["state"], order["remark"]])
        yield order["quantity"]


def json_file(chance: random.Random, file: TextIO) -> Iterator[int]:
    try:
        for order in orders(chance):
            file.write(("[\n" if order["id"] == 1 else ",\n") + json.dumps(order, ensure_ascii=False))
            yield order["quantity"]
    finally:
        file.write("\n]\n")


def puzzle_lines(chance: random.Random, file: TextIO) -> Iterator[int]:
    for number in range(1, 1 << 60):
        counts = [chance.randrange(1, 100) for _ in range(chance.randrange(1, 9))]
        draws = "".join(f"{chance.choice(',,;')} {count} {chance.choice(['red', 'green', 'blue'])}" for count in counts)
        x, y = chance.randrange(-99_999, 100_000), chance.randrange(-99_999, 100_000)
        file.write(f"Game {number}:{draws[1:]} at x={x}, y={y}\n")
        yield sum(counts) + x + y


WRITERS = {writer.__name__: writer for writer in (csv_file, json_file, puzzle_lines)}


def make(workload: str, size: int, path: Path) -> int:
    """Writes about `size` bytes, and gives the answer: the sum of what the writer yields for each record."""
    total = 0
    with path.open("w", encoding="utf-8", newline="") as file:
        records = WRITERS[workload](random.Random(1), file)
        while file.buffer.tell() < size:
            total += next(records)
        records.close()
    return total
