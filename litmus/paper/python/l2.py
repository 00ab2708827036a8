# Litmus test 2 of "Gradual Types for Objects Redux" (Appendix C), by Benjamin Chung, Paley Li,
# Francesco Zappa Nardelli and Jan Vitek.
# As printed, Q has m instead of n. That makes A, Q and I one type, so Thorn's semantics runs it too.
#
# expect typescript: value T
# expect thorn: value T
# expect racket: value T
# expect transient: value T

class C:
    def n(self, x:C) -> C:
        return self

class Q:
    def m(self, x:Q) -> Q:
        return self

class A:
    def m(self, x:A) -> A:
        return self

class I:
    def m(self, x:Q) -> I:
        return self

class T:
    def s(self, x:I) -> T:
        return self
    def t(self, x:Dyn) -> Dyn:
        return self.s(x)

T().t(A())
