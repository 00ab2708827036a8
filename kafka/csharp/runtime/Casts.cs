// The two casts, and the generation of wrapper classes (Figs. 6 and 7 of "Gradual Types for Objects Redux").
namespace KafKa {
    using System;
    using System.Collections.Generic;
    using System.Linq;
    using System.Reflection;
    using System.Reflection.Emit;

    // Ties the interface ID to the class D, so that ID <: IE exactly when D implements IE.
    [AttributeUsage(AttributeTargets.Interface)]
    public sealed class TypeOfAttribute : Attribute {
        public readonly Type Class;

        public TypeOfAttribute(Type type) { Class = type; }
    }

    public static class Cast {
        static Generator generator;

        // Starts a program that has these interfaces.
        public static void Declare(params Type[] interfaces) { generator = new Generator(interfaces); }

        // <t> value. Every object implements the interfaces of all its supertypes.
        public static T Structural<T>(object value) => Checked<T>(value, "subtype-cast");

        // <|t|> value. A base value is never wrapped.
        public static T Behavioral<T>(object value) {
            bool wraps = value is Obj && (typeof(T) == typeof(object) || typeof(T).IsInterface);
            return Checked<T>(wraps ? generator.Wrap((Obj) value, typeof(T)) : value, "behavioral-cast");
        }

        internal static T Checked<T>(object value, string kind) {
            if (!(value is T)) throw Halt.Stuck(kind);
            return (T) value;
        }
    }

    public abstract class Wrapper : Obj {
        public Obj That;
        Obj innermost;

        internal override Obj Innermost() => innermost;

        // A fresh wrapper of this one's class.
        internal Wrapper Around(Obj that) {
            var wrapper = (Wrapper) MemberwiseClone();
            wrapper.That = that;
            wrapper.innermost = that.Innermost();
            return wrapper;
        }
    }

    // m(t1, ..): t2. At run time the dynamic type is `object`.
    sealed class Method {
        // Ends the C# name of an untyped method, and of nothing else, so that `dynamic` finds only those.
        const string Untyped = "_dyn";

        public readonly string Name;
        public readonly Type[] Parameters;
        public readonly Type Result;
        public readonly MethodInfo Info;

        Method(string name, Type[] parameters, Type result, MethodInfo info) {
            Name = name;
            Parameters = parameters;
            Result = result;
            Info = info;
        }

        public static Method[] AllOf(Type type) => (
            from m in type.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
            let untyped = m.Name.EndsWith(Untyped, StringComparison.Ordinal)
            let name = untyped ? m.Name.Remove(m.Name.Length - Untyped.Length) : m.Name
            select new Method(name, m.GetParameters().Select(p => p.ParameterType).ToArray(), m.ReturnType, m)
        ).ToArray();

        // The arity counts as part of the name.
        public string Key => Name + "/" + Parameters.Length;

        public string Spelling => Result == typeof(object) && Parameters.All(t => t == typeof(object)) ? Name + Untyped : Name;

        public Method Erased() => new Method(Name, Parameters.Select(t => typeof(object)).ToArray(), typeof(object), null);

        public override string ToString() => Name + "(" + string.Join<Type>(",", Parameters) + ")" + Result;
    }

    // Generates the wrapper classes of one program.
    //
    // Wrappers with the same signatures share an abstract class, their view, and a wrapper calls a wrapper
    // through its view. So there are finitely many classes, however high the wrappers pile up.
    sealed class Generator {
        const MethodAttributes Public = MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.HideBySig;
        const MethodAttributes Explicit = MethodAttributes.Private | MethodAttributes.Virtual | MethodAttributes.NewSlot
            | MethodAttributes.Final | MethodAttributes.HideBySig;

        static readonly Lazy<ModuleBuilder> module = new Lazy<ModuleBuilder>(() => AssemblyBuilder
            .DefineDynamicAssembly(new AssemblyName("Wrappers"), AssemblyBuilderAccess.Run).DefineDynamicModule("Wrappers"));
        static int generated;

        readonly Type[] interfaces;
        readonly Dictionary<string, Type> views = new Dictionary<string, Type>();
        // An object of each wrapper class, by the class or view that it wraps and then by its target.
        readonly Dictionary<Type, Dictionary<Type, Wrapper>> samples = new Dictionary<Type, Dictionary<Type, Wrapper>>();

        public Generator(Type[] interfaces) { this.interfaces = interfaces; }

        public Wrapper Wrap(Obj that, Type target) {
            Type source = that is Wrapper ? that.GetType().BaseType : that.GetType();
            Dictionary<Type, Wrapper> byTarget;
            if (!samples.TryGetValue(source, out byTarget)) samples[source] = byTarget = new Dictionary<Type, Wrapper>();
            Wrapper sample;
            if (!byTarget.TryGetValue(target, out sample)) {
                byTarget[target] = sample = (Wrapper) Activator.CreateInstance(WrapperClass(source, target));
            }
            return sample.Around(that);
        }

        // For each m(x: t1): t2 of the source:
        //     m(x: u1): u2 { <|u2|> this.that.m(<|t1|> x) }      if the target has m(u1): u2
        //     m(x: t1): t2 { this.that.m(x) }                    if the target is a class without m
        //     m(x: any): any { <|any|> this.that.m(<|t1|> x) }   if the target is any
        Type WrapperClass(Type source, Type target) {
            Dictionary<string, Method> own = ByKey(Method.AllOf(source));
            Dictionary<string, Method> guards = ByKey(target.IsInterface ? Method.AllOf(target) : own.Values.Select(m => m.Erased()));
            if (!guards.Keys.All(own.ContainsKey)) throw Halt.Stuck("behavioral-cast");
            Func<Method, Method> outside = m => guards.ContainsKey(m.Key) ? guards[m.Key] : m;

            TypeBuilder wrapper = Define("Wrapper", TypeAttributes.Sealed, View(ByKey(own.Values.Select(outside))));
            foreach (Method inner in own.Values) {
                Method outer = outside(inner);
                ILGenerator il = wrapper.DefineMethod(outer.Spelling, Public, outer.Result, outer.Parameters).GetILGenerator();
                il.Emit(OpCodes.Call, typeof(Fuel).GetMethod(nameof(Fuel.Spend)));
                il.Emit(OpCodes.Ldarg_0);
                il.Emit(OpCodes.Ldfld, typeof(Wrapper).GetField(nameof(Wrapper.That)));
                il.Emit(OpCodes.Castclass, source);
                Forward(il, outer, inner, inner.Info, guards.ContainsKey(inner.Key) ? (Conversion) Guard : Subsume);
            }
            return wrapper.CreateType();
        }

        // A behavioral cast is stuck on an overloaded name.
        static Dictionary<string, Method> ByKey(IEnumerable<Method> methods) {
            var byKey = new Dictionary<string, Method>();
            foreach (Method m in methods) {
                if (byKey.ContainsKey(m.Key)) throw Halt.Stuck("behavioral-cast");
                byKey[m.Key] = m;
            }
            return byKey;
        }

        // The abstract class with these methods. Like a compiled class, it implements all its supertypes.
        Type View(Dictionary<string, Method> methods) {
            string key = string.Join(";", methods.Values.Select(m => m.ToString()).OrderBy(m => m, StringComparer.Ordinal));
            if (views.ContainsKey(key)) return views[key];
            TypeBuilder view = Define("View", TypeAttributes.Abstract, typeof(Wrapper));
            Dictionary<string, MethodBuilder> declared = methods.Values.ToDictionary(m => m.Key, m =>
                view.DefineMethod(m.Spelling, Public | MethodAttributes.Abstract | MethodAttributes.NewSlot, m.Result, m.Parameters));
            foreach (Type supertype in interfaces) {
                Method[] wanted = Method.AllOf(supertype);
                if (!wanted.All(m => methods.ContainsKey(m.Key) && Fits(methods[m.Key], m))) continue;
                view.AddInterfaceImplementation(supertype);
                foreach (Method m in wanted) {
                    MethodBuilder bridge = view.DefineMethod(supertype.Name + "." + m.Spelling, Explicit, m.Result, m.Parameters);
                    ILGenerator il = bridge.GetILGenerator();
                    il.Emit(OpCodes.Ldarg_0);
                    Forward(il, m, methods[m.Key], declared[m.Key], Subsume);
                    view.DefineMethodOverride(bridge, m.Info);
                }
            }
            return views[key] = view.CreateType();
        }

        // No signature mentions a wrapper's class, so these premises were all settled by the compiler.
        static bool Fits(Method own, Method wanted) =>
            wanted.Parameters.Zip(own.Parameters, IsSubtype).All(holds => holds) && IsSubtype(own.Result, wanted.Result);

        static bool IsSubtype(Type s, Type t) =>
            s == t || (s.IsInterface && t.IsInterface && t.IsAssignableFrom(s.GetCustomAttribute<TypeOfAttribute>().Class));

        static TypeBuilder Define(string stem, TypeAttributes attributes, Type parent) {
            TypeBuilder type = module.Value.DefineType(stem + ++generated, TypeAttributes.Public | attributes, parent);
            type.DefineDefaultConstructor(MethodAttributes.Public);
            return type;
        }

        delegate void Conversion(ILGenerator il, Type from, Type to);

        // With the receiver on the stack: the rest of the method `outer`, which calls `inner`.
        static void Forward(ILGenerator il, Method outer, Method inner, MethodInfo callee, Conversion convert) {
            for (int i = 0; i < outer.Parameters.Length; i++) {
                il.Emit(OpCodes.Ldarg, (short) (i + 1));
                convert(il, outer.Parameters[i], inner.Parameters[i]);
            }
            il.Emit(OpCodes.Callvirt, callee);
            convert(il, inner.Result, outer.Result);
            il.Emit(OpCodes.Ret);
        }

        static void Guard(ILGenerator il, Type from, Type to) {
            if (from.IsValueType) il.Emit(OpCodes.Box, from);
            il.Emit(OpCodes.Call, typeof(Cast).GetMethod(nameof(Cast.Behavioral)).MakeGenericMethod(to));
        }

        static void Subsume(ILGenerator il, Type from, Type to) {
            if (from != to) il.Emit(OpCodes.Castclass, to);
        }
    }
}
