# gen/<provider>/models.gen.go: the types.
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
    typedef.tmpl: specs/templates/models.tmpl
    additional-properties.tmpl: specs/templates/extra.tmpl
