// Running a program: its fuel, its output and its outcome.
namespace KafKa {
    using System;
    using System.IO;
    using System.Runtime.CompilerServices;
    using System.Text;
    using System.Threading;
    using Microsoft.CSharp.RuntimeBinder;

    // Ends a run without a value. The message is the run's last line.
    sealed class Halt : Exception {
        public readonly bool IsError;

        Halt(string line, bool isError) : base(line) { IsError = isError; }

        public static Halt Stuck(string kind) => new Halt("stuck " + kind, false);
        public static Halt OutOfFuel() => new Halt("out-of-fuel", false);
        public static Halt Error(string cause) => new Halt("error: " + cause, true);
    }

    public static class Fuel {
        const long CharactersPerUnit = 4096;
        static long units, characters;

        internal static void Fill(long fuel) {
            units = fuel;
            characters = fuel > long.MaxValue / CharactersPerUnit ? long.MaxValue : fuel * CharactersPerUnit;
            characters = Math.Max(characters, uint.MaxValue);
        }

        // Pays for a call, or for a round of a loop.
        public static void Spend() {
            if (--units < 0) throw Halt.OutOfFuel();
            RuntimeHelpers.EnsureSufficientExecutionStack();
        }

        // Pays for building a string, so that a loop which keeps lengthening one also ends in good time.
        internal static void SpendCharacters(long count) {
            if ((characters -= count) < 0) throw Halt.OutOfFuel();
        }
    }

    static class Run {
        // The most that a program may print, and its longest string, in bytes of UTF-8.
        public const int MostBytes = 256 << 20;
        const long DefaultFuel = 1000000;
        const int StackBytes = 1 << 30;

        static readonly TextWriter output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false));
        static long printed;
        static bool midLine, failed;

        public static int One(string[] args, Func<object> program) => All(args, "", program);

        public static int Batch(string[] args, params Func<object>[] programs) => All(args, "----\n", programs);

        public static void Print(string text) {
            printed += Encoding.UTF8.GetByteCount(text);
            if (printed > MostBytes) throw Halt.Error("the program printed more than the limit of 256 MiB");
            if (text.Length > 0) midLine = text[text.Length - 1] != '\n';
            output.Write(text);
        }

        static int All(string[] args, string separator, params Func<object>[] programs) {
            long fuel = DefaultFuel;
            if (args.Length == 1 && args[0] == "unlimited") {
                fuel = long.MaxValue;
            } else if (args.Length > 1 || (args.Length == 1 && (!long.TryParse(args[0], out fuel) || fuel < 0))) {
                Console.Error.WriteLine("error: the only argument is the fuel: a whole number, or `unlimited`");
                return 2;
            }
            var thread = new Thread(() => {
                foreach (Func<object> program in programs) {
                    string outcome = Outcome(program, fuel);
                    output.Write((midLine ? "\n" : "") + outcome + "\n" + separator);
                    output.Flush();
                }
            }, StackBytes);
            thread.Start();
            thread.Join();
            return failed ? 2 : 0;
        }

        static string Outcome(Func<object> program, long fuel) {
            printed = 0;
            midLine = false;
            Fuel.Fill(fuel);
            Cast.Declare();
            try {
                object value = program();
                if (value is Obj) return "value " + ((Obj) value).Innermost().ClassName();
                return "value " + (value is string ? Quote((string) value) : Style.Plain.Text(value));
            } catch (RuntimeBinderException) {
                return "stuck missing-method";
            } catch (InsufficientExecutionStackException) {
                return "out-of-fuel";
            } catch (OutOfMemoryException) {
                failed = true;
                return "error: the program needs more memory than there is";
            } catch (Halt halt) {
                failed |= halt.IsError;
                return halt.Message;
            }
        }

        static string Quote(string text) {
            var quoted = new StringBuilder("\"");
            foreach (char c in text) {
                int escape = "\n\r\t\"\\".IndexOf(c);
                if (escape >= 0) quoted.Append('\\').Append("nrt\"\\"[escape]);
                else if (char.IsControl(c) || c == '\uFFFD') quoted.AppendFormat("\\u{{{0}}}", ((int) c).ToString("x"));
                else quoted.Append(c);
            }
            return quoted.Append('"').ToString();
        }
    }
}
