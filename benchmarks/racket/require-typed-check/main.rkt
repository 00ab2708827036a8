#lang racket/base
;; Stands in for the package of this name: a typed file is required as it is, and any other by the caller's `require/typed`.

(require (for-syntax racket/base))
(provide require/typed/check)

(define-syntax (require/typed/check form)
  (define parts (syntax->list form))
  (define-values (folder _name _is-folder) (split-path (syntax-source form)))
  (define first-line (call-with-input-file (build-path folder (syntax-e (cadr parts))) read-line))
  (datum->syntax form
                 (if (regexp-match? #rx"^#lang typed/" first-line)
                     (list 'require (cadr parts))
                     (cons 'require/typed (cdr parts)))
                 form))
