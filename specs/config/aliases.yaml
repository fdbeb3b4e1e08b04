# providers/<provider>/types.gen.go: the types again, so that one import is enough.
package: unset
generate: {models: true}
compatibility: {always-prefix-enum-values: true}
additional-imports:
  - package: github.com/countersign/countersign/value
  - package: github.com/countersign/countersign/internal/jsonx
output-options:
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [DCA, ETA, HMAC, IMEI, MVRP, QR, SBP, SVRP, USD, USDT, VRP]
  naming: {explicit-names: verbatim}
  skip-prune: true
  skip-enum-validate: true
  prefer-skip-optional-pointer-on-container-types: true
  type-mapping:
    number:
      default: {type: value.DecimalNumber}
    string:
      formats:
        decimal: {type: value.DecimalString}
        date-time: {type: value.Time}
        password: {type: value.Secret}
        binary: {type: '[]byte'}
  user-templates:
    imports.tmpl: specs/templates/imports.tmpl
    typedef.tmpl: specs/templates/type-aliases.tmpl
    constants.tmpl: specs/templates/constant-aliases.tmpl
    param-types.tmpl: specs/templates/param-aliases.tmpl
    request-bodies.tmpl: specs/templates/nothing.tmpl
    additional-properties.tmpl: specs/templates/nothing.tmpl
    union.tmpl: specs/templates/nothing.tmpl
