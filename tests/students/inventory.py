from dataclasses import dataclass
from typing import Dict, List, Tuple


@dataclass
class Item:
    name: str
    price: float
    quantity: int = 1

    def total(self) -> float:
        return self.price * self.quantity


def cheapest_and_dearest(items: List[Item]) -> Tuple[Item, Item]:
    return min(items, key=lambda item: item.price), max(items, key=lambda item: item.price)


stock: Dict[str, Item] = {}
for line in ["apple,0.5,12", "milk,1.25,2", "cheese,6.8,1", "bread,two,1"]:
    name, price, quantity = line.split(",")
    try:
        stock[name] = Item(name, float(price), int(quantity))
    except ValueError:
        print("Skipping bad line:", line)

low, high = cheapest_and_dearest(list(stock.values()))
print(low)
print(high)
print("Total: $" + format(sum(item.total() for item in stock.values()), ".2f"))
print(stock.get("tea", "no tea"))
del stock["milk"]
print(list(stock), "milk" in stock)
