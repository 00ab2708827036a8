# A field is changed through an untyped alias.
#
# `tamper` has no annotations, so nothing stops it statically from storing a string in an int field. With
# optional types the string goes in and comes back out. The other three stop the write itself.
#
# expect typescript: value "plenty"
# expect thorn: stuck subtype-cast
# expect racket: stuck behavioral-cast
# expect transient: stuck subtype-cast


class Account:
    def __init__(self, balance: int) -> None:
        self.balance = balance


def tamper(account):
    account.balance = "plenty"


savings = Account(100)
tamper(savings)
savings.balance
