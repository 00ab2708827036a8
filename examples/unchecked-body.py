# mypy says that all is well, and a string is doubled as if it were a number. It does not look into a function without
# annotations, and Python checks nothing when it runs. Transient rejects the call.
#
# expect typescript: rejected
# expect thorn: rejected
# expect racket: rejected
# expect transient: rejected
# expect mypy: value "2121"


def double(n: int) -> int:
    return n + n


def main():
    return double("21")


main()
