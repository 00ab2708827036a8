// The operators on base values.
namespace KafKa {
    using System;
    using System.Text;

    public static class Op {
        public static long Plus(long a, long b) => Defined(b < 0 ? a >= long.MinValue - b : a <= long.MaxValue - b, a + b);
        public static long Sub(long a, long b) => Defined(b < 0 ? a <= long.MaxValue + b : a >= long.MinValue + b, a - b);
        public static long Mul(long a, long b) => a == -1 ? Neg(b) : Defined(a == 0 || a * b / a == b, a * b);
        public static long Neg(long a) => Sub(0, a);
        public static long Quotient(long a, long b) => b == -1 ? Neg(a) : a / Defined(b != 0, b);
        public static long Rem(long a, long b) => b == -1 ? 0 : a % Defined(b != 0, b);
        public static long Div(long a, long b) => Defined(Rem(a, b) == 0, Quotient(a, b));
        public static long FloorDiv(long a, long b) => Quotient(a, b) - (RoundsUp(a, b) ? 1 : 0);
        public static long Modulo(long a, long b) => Rem(a, b) + (RoundsUp(a, b) ? b : 0);

        static bool RoundsUp(long a, long b) => Rem(a, b) != 0 && (a < 0) != (b < 0);

        static long Defined(bool defined, long result) {
            if (!defined) throw Halt.Stuck("bad-value");
            return result;
        }

        public static string Concat(string a, string b) => Built(a + b);

        // A string is a row of code points, whatever their length in UTF-16.
        public static long Length(string text) {
            long length = text.Length;
            foreach (char c in text) if (char.IsLowSurrogate(c)) length--;
            return length;
        }

        public static int Compare(string a, string b) {
            for (int i = 0; i < Math.Min(a.Length, b.Length); i++) {
                if (a[i] != b[i]) return Rank(a[i]) - Rank(b[i]);
            }
            return a.Length - b.Length;
        }

        static int Rank(char c) => char.IsSurrogate(c) ? c + 0x10000 : c;

        // Equality of base values, and identity of objects through their wrappers.
        public static bool Eq(object a, object b) =>
            a is Obj && b is Obj ? ((Obj) a).Innermost() == ((Obj) b).Innermost() : a.Equals(b);

        // The same, but stuck where JavaScript would coerce.
        public static bool LooseEq(object a, object b) {
            if (Coerces(a) && Coerces(b) && a.GetType() != b.GetType()) throw Halt.Stuck("bad-operand");
            return Eq(a, b);
        }

        static bool Coerces(object value) => !(value is Obj || value is Unit);

        public static bool Is<T>(object value) => value is T;

        public static T Expect<T>(object value) => Cast.Checked<T>(value, "bad-operand");

        public static Unit Write(params object[] values) {
            Run.Print(Style.Plain.Text(values));
            return Unit.Value;
        }

        internal static string Built(string text) {
            if (text.Length > Run.MostBytes / 3) WithinLimit(Encoding.UTF8.GetByteCount(text));
            Fuel.SpendCharacters(text.Length);
            return text;
        }

        internal static void WithinLimit(int bytes) {
            if (bytes > Run.MostBytes) throw Halt.Error("the program built a string longer than the limit of 256 MiB");
        }
    }

    // The same operators on operands of the dynamic type, whose tags they check.
    public static class DynOp {
        public static object Add(object a, object b) => a is string ? (object) Concat(a, b) : Plus(a, b);
        public static long Plus(object a, object b) => Op.Plus(Int(a), Int(b));
        public static long Sub(object a, object b) => Op.Sub(Int(a), Int(b));
        public static long Mul(object a, object b) => Op.Mul(Int(a), Int(b));
        public static long Neg(object a) => Op.Neg(Int(a));
        public static long Quotient(object a, object b) => Op.Quotient(Int(a), Int(b));
        public static long Rem(object a, object b) => Op.Rem(Int(a), Int(b));
        public static long Div(object a, object b) => Op.Div(Int(a), Int(b));
        public static long FloorDiv(object a, object b) => Op.FloorDiv(Int(a), Int(b));
        public static long Modulo(object a, object b) => Op.Modulo(Int(a), Int(b));
        public static bool IntEq(object a, object b) => Int(a) == Int(b);
        public static bool Not(object a) => !Op.Expect<bool>(a);
        public static string Concat(object a, object b) => Op.Concat(Text(a), Text(b));
        public static long Length(object a) => Op.Length(Text(a));
        public static int Compare(object a, object b) => a is string ? Op.Compare(Text(a), Text(b)) : Int(a).CompareTo(Int(b));

        // An operator with the wrong number of operands.
        public static object Misapply(params object[] operands) {
            throw Halt.Stuck("bad-operand");
        }

        static long Int(object value) => Op.Expect<long>(value);
        static string Text(object value) => Op.Expect<string>(value);
    }
}
