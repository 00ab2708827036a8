# Lists, lambdas and inheritance need nothing new in the calculus.
#
# A list is an object with `get`, `set` and `append`, a lambda is an object with a `call` method, and a
# subclass has copies of what it inherits. `kafka translate` shows the classes that result.
#
# expect typescript: value 36
# expect thorn: value 36
# expect racket: value 36
# expect transient: value 36

from typing import Callable, List


class Rectangle:
    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height

    def area(self) -> int:
        return self.width * self.height

    def describe(self) -> str:
        return f"{self.width} by {self.height}"


class Square(Rectangle):
    def __init__(self, side: int) -> None:
        super().__init__(side, side)

    def describe(self) -> str:
        return super().describe() + ", a square"


def total(shapes: List[Rectangle], measure: Callable[[Rectangle], int]) -> int:
    result: int = 0
    for shape in shapes:
        print(f"{shape.describe()}: {measure(shape)}")
        result += measure(shape)
    return result


if __name__ == "__main__":
    floor: List[Rectangle] = [Rectangle(4, 5), Square(4)]
    total(floor, lambda shape: shape.area())
