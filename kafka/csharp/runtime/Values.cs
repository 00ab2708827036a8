// Objects, their private state, and how values are shown. The base values are long, bool, string and Unit.
namespace KafKa {
    using System.Collections;
    using System.Collections.Generic;
    using System.Globalization;
    using System.Runtime.CompilerServices;
    using System.Text;

    // The type of the void value.
    public sealed class Unit {
        public static readonly Unit Value = new Unit();

        Unit() {}
    }

    public abstract class Obj {
        // The object inside all the wrappers.
        internal virtual Obj Innermost() => this;
        internal virtual string ClassName() => GetType().Name;
        internal virtual IList Elements() => null;
    }

    // An object with a growing row of elements.
    public abstract class Row<T> : Obj {
        readonly List<T> items = new List<T>();

        internal override IList Elements() => items;

        protected long CountElements() => items.Count;

        protected T GetElement(long index) => items[Within(index)];

        protected Unit SetElement(long index, T value) {
            items[Within(index)] = value;
            return Unit.Value;
        }

        protected Unit PushElement(T value) {
            items.Add(value);
            return Unit.Value;
        }

        protected T PopElement() {
            T last = GetElement(items.Count - 1);
            items.RemoveAt(items.Count - 1);
            return last;
        }

        int Within(long index) {
            if (index < 0 || index >= items.Count) throw Halt.Stuck("bad-value");
            return (int) index;
        }
    }

    // A field that must be written before it is read.
    public struct Late<T> {
        T value;
        bool written;

        public T Get() {
            if (!written) throw Halt.Stuck("bad-value");
            return value;
        }

        public void Set(T value) {
            this.value = value;
            written = true;
        }
    }

    // The words in which a language shows values.
    public sealed class Style {
        public static readonly Style Plain = new Style("true", "false", "void", "[", ", ", "]", "\"");

        readonly string yes, no, nothing, start, separator, end, quote;

        public Style(string yes, string no, string nothing, string start, string separator, string end, string quote) {
            this.yes = yes;
            this.no = no;
            this.nothing = nothing;
            this.start = start;
            this.separator = separator;
            this.end = end;
            this.quote = quote;
        }

        public string Show(object value) => Op.Built(Text(value));

        internal string Text(params object[] values) {
            var text = new StringBuilder();
            var open = new HashSet<Obj>();
            foreach (object value in values) Append(text, value, open);
            return text.ToString();
        }

        // `open` holds the rows that are being shown, so that one which contains itself is cut short.
        void Append(StringBuilder text, object value, HashSet<Obj> open) {
            if (value is long) text.Append(((long) value).ToString(CultureInfo.InvariantCulture));
            else if (value is bool) text.Append((bool) value ? yes : no);
            else if (value is string) text.Append(open.Count == 0 ? (string) value : quote + value + quote);
            else if (value is Unit) text.Append(nothing);
            else AppendObject(text, ((Obj) value).Innermost(), open);
            Op.WithinLimit(text.Length);
        }

        void AppendObject(StringBuilder text, Obj obj, HashSet<Obj> open) {
            IList elements = obj.Elements();
            if (elements == null) {
                text.Append("<" + obj.ClassName() + ">");
            } else if (elements.Count == 0) {
                text.Append(start.TrimEnd() + end.TrimStart());
            } else if (!open.Add(obj)) {
                text.Append(start + "..." + end);
            } else {
                RuntimeHelpers.EnsureSufficientExecutionStack();
                for (int i = 0; i < elements.Count; i++) Append(text.Append(i == 0 ? start : separator), elements[i], open);
                text.Append(end);
                open.Remove(obj);
            }
        }
    }
}
