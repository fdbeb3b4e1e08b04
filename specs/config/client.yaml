# providers/<provider>/client.gen.go: the constructors and the options.
package: unset
generate: {client: true}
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
    client.tmpl: specs/templates/client.tmpl
    client-with-responses.tmpl: specs/templates/options.tmpl
