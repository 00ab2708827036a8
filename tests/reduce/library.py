"""A lending library, half of which has been annotated."""

from dataclasses import dataclass
from typing import Callable, Dict, List, Optional

LOAN_DAYS = 21
FINE_PER_DAY = 15


class LibraryError(Exception):
    pass


@dataclass
class Book:
    isbn: str
    title: str
    year: int


class Member:
    """Somebody who may borrow books."""

    def __init__(self, name: str, limit: int) -> None:
        self.name: str = name
        self.limit: int = limit
        self.loans: List[str] = []
        self.fines: int = 0

    def may_borrow(self) -> bool:
        return len(self.loans) < self.limit and self.fines < 500

    def charge(self, amount: int) -> None:
        self.fines += amount

    def describe(self) -> str:
        return f"{self.name} ({len(self.loans)} on loan)"


class Student(Member):
    def __init__(self, name: str) -> None:
        super().__init__(name, 2)

    def charge(self, amount: int) -> None:
        self.fines += amount // 2


class Loan:
    def __init__(self, book: Book, member: Member, day: int) -> None:
        self.book: Book = book
        self.member: Member = member
        self.due: int = day + LOAN_DAYS

    def days_late(self, today: int) -> int:
        if today <= self.due:
            return 0
        return today - self.due


class Catalogue:
    def __init__(self) -> None:
        self.books: Dict[str, Book] = {}
        self.copies: Dict[str, int] = {}

    def add(self, book: Book, copies: int) -> None:
        self.books[book.isbn] = book
        self.copies[book.isbn] = self.copies.get(book.isbn, 0) + copies

    def find(self, isbn: str) -> Optional[Book]:
        if isbn in self.books:
            return self.books[isbn]
        return None

    def search(self, wanted: Callable[[Book], bool]) -> List[Book]:
        found: List[Book] = []
        for book in self.books.values():
            if wanted(book):
                found.append(book)
        return found

    def take(self, isbn: str) -> None:
        if self.copies[isbn] == 0:
            raise LibraryError("no copy of " + isbn)
        self.copies[isbn] -= 1

    def give_back(self, isbn: str) -> None:
        self.copies[isbn] += 1


class Desk:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue: Catalogue = catalogue
        self.loans: List[Loan] = []
        self.today: int = 0
        self.log: List[str] = []

    def wait(self, days: int) -> None:
        self.today += days

    def lend(self, isbn: str, member: Member) -> bool:
        book = self.catalogue.find(isbn)
        if book is None or not member.may_borrow():
            self.log.append("refused " + isbn)
            return False
        try:
            self.catalogue.take(isbn)
        except LibraryError:
            self.log.append("out of " + isbn)
            return False
        member.loans.append(isbn)
        self.loans.append(Loan(book, member, self.today))
        return True

    def collect(self) -> int:
        total: int = 0
        for loan in self.loans:
            fine: int = loan.days_late(self.today) * FINE_PER_DAY
            loan.member.charge(fine)
            self.catalogue.give_back(loan.book.isbn)
            total += fine
        self.loans = []
        return total


def average(numbers: List[int]) -> int:
    if len(numbers) == 0:
        return 0
    total: int = 0
    for number in numbers:
        total += number
    return total // len(numbers)


def oldest(books: List[Book]) -> int:
    year: int = 9999
    for book in books:
        if book.year < year:
            year = book.year
    return year


def banner(text: str) -> str:
    return "== " + text.upper() + " =="


# The older half has no annotations.


def stock(catalogue):
    rows = [
        ["0-13", "Structure and Interpretation", 1985, 2],
        ["0-26", "Types and Programming Languages", 2002, 1],
        ["0-52", "Purely Functional Data Structures", 1998, 3],
        ["0-20", "The Art of the Metaobject Protocol", 1991, 1],
    ]
    for row in rows:
        catalogue.add(Book(row[0], row[1], row[2]), row[3])


def busy_week(desk, members):
    lent = 0
    for member in members:
        for isbn in ["0-13", "0-26", "0-52", "9-99"]:
            if desk.lend(isbn, member):
                lent += 1
        desk.wait(2)
    return lent


def import_history(visits):
    # The old system kept a word where it had no count.
    visits.append(12)
    visits.append(31)
    visits.append("closed")
    visits.append(7)
    visits.append("unknown")


def report(desk, members):
    print(banner("members"))
    for member in members:
        print(member.describe(), member.fines)
    print(banner("refusals"))
    for line in desk.log:
        print(line)


def main():
    catalogue = Catalogue()
    stock(catalogue)
    desk = Desk(catalogue)
    members = [Member("Ada", 3), Student("Brian"), Member("Grace", 5)]
    print("lent", busy_week(desk, members))
    desk.wait(30)
    print("fines", desk.collect())
    visits: List[int] = [20, 25]
    print("average", average(visits))
    import_history(visits)
    print("oldest", oldest(catalogue.search(lambda book: book.year < 2000)))
    report(desk, members)


main()
