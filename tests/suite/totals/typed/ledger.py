def add(totals: dict[int, float], line: str) -> None:
    key, amount = line.split()
    totals[int(key)] = totals.get(int(key), 0.0) + float(amount)
