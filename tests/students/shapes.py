import math
from abc import ABC, abstractmethod


class Shape(ABC):
    @abstractmethod
    def area(self) -> float:
        pass

    def describe(self) -> str:
        return "{} with area {:.3f}".format(type(self).__name__, self.area())


class Circle(Shape):
    def __init__(self, radius: float) -> None:
        self.radius = radius

    def area(self) -> float:
        return math.pi * self.radius ** 2


class Rectangle(Shape):
    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self.height = height

    def area(self) -> float:
        return self.width * self.height


class Square(Rectangle):
    def __init__(self, side: float) -> None:
        super().__init__(side, side)


shapes: list[Shape] = [Circle(1.5), Rectangle(2, 3.5), Square(2)]
for shape in sorted(shapes, key=lambda s: s.area(), reverse=True):
    print(shape.describe())
    if isinstance(shape, Rectangle):
        print("  width", shape.width)
print(sum(s.area() for s in shapes))
