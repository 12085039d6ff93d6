"""Writes the synthetic examples beside this script. It needs only Python's standard library."""

import csv
import math
import random
from pathlib import Path

HERE = Path(__file__).parent

# Each level's share of the customers, and its effect on the log-odds of leaving.
CONTRACTS = {"monthly": (0.55, 0.0), "one year": (0.25, -0.9), "two years": (0.20, -1.7)}
PAYMENTS = {"bank transfer": (0.35, 0.0), "card": (0.45, 0.1), "invoice": (0.20, 0.6)}


def draw_level(rng: random.Random, levels: dict[str, tuple[float, float]]) -> str:
    return rng.choices(list(levels), [share for share, _ in levels.values()])[0]


def happens(rng: random.Random, log_odds: float) -> bool:
    return rng.random() < 1 / (1 + math.exp(-log_odds))


def customer(rng: random.Random, number: int) -> dict[str, object]:
    contract = draw_level(rng, CONTRACTS)
    payment = draw_level(rng, PAYMENTS)
    age = round(rng.triangular(18, 85, 36))
    months = min(96, 1 + int(rng.expovariate(1 / (16 if contract == "monthly" else 34))))
    fee = round(rng.lognormvariate(math.log(48), 0.35), 2)
    calls = sum(rng.random() < 0.15 for _ in range(8))
    paperless = rng.random() < 0.6
    log_odds = (
        -1.4
        - 0.012 * age
        - 0.035 * months
        + 0.025 * fee
        + 0.45 * calls
        + CONTRACTS[contract][1]
        + PAYMENTS[payment][1]
    )
    return {
        "customer_id": f"C{number:05d}",
        "age": "" if rng.random() < 0.012 else age,
        "months": months,
        "contract": contract,
        "payment": "NA" if rng.random() < 0.005 else payment,
        "paperless": str(paperless).lower(),
        "monthly_fee": f"{fee:.2f}",
        "support_calls": calls,
        "churned": "yes" if happens(rng, log_odds) else "no",
    }


def write_churn(rng: random.Random) -> None:
    rows = [customer(rng, number) for number in range(1, 2001)]
    with (HERE / "churn.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_sparse(rng: random.Random) -> None:
    coefficients = {index: (-1) ** index * 2 / math.sqrt(index) for index in range(1, 13)}
    with (HERE / "sparse.libsvm").open("w", encoding="utf-8", newline="") as file:
        for _ in range(400):
            row = {i: round(rng.gauss(0, 1), 3) for i in coefficients if rng.random() < 0.3}
            positive = happens(rng, sum(coefficients[i] * value for i, value in row.items()))
            pairs = [f"{index}:{value}" for index, value in row.items()]
            print("+1" if positive else "-1", *pairs, file=file)


if __name__ == "__main__":
    write_churn(random.Random(1))
    write_sparse(random.Random(2))
