;; Dyn is the dynamic type. These imports need no contracts: none of them converts an object.
(require typed/racket/class typed/racket/unsafe)
(unsafe-require/typed 'untyped
  [#:opaque Dyn dyn?]
  [(same forget) (-> Any Dyn)]
  [call (-> Dyn Symbol Dyn * Dyn)]
  [(operate Integer-op) (-> Symbol Any * Integer)]
  [(operate Boolean-op) (-> Symbol Any * Boolean)]
  [(operate String-op) (-> Symbol Any * String)]
  [(operate Void-op) (-> Symbol Any * Void)]
  [(operate Dyn-op) (-> Symbol Any * Dyn)]
  [born! (-> Any String Any Void)]
  [late-ref (All (t) (-> (Listof t) t))]
  [row-ref (All (t) (-> (Mutable-HashTable Integer t) Any t))]
  [row-set! (All (t) (-> (Mutable-HashTable Integer t) Any t Void))]
  [row-push! (All (t) (-> (Mutable-HashTable Integer t) t Void))]
  [row-pop! (All (t) (-> (Mutable-HashTable Integer t) t))]
  [report (-> (-> Any) Void)])
