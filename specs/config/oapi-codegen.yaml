# What internal/dev/generate gives oapi-codegen for each spec.
common:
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

# In a file's name, * is the provider. templates maps a stock template to its replacement in specs/templates.
outputs:
  # The types. They come first, since the later templates ask about them: see internal/dev/generate/models.go.
  - file: gen/*/models.gen.go
    generate: {models: true}
    templates:
      typedef.tmpl: models.tmpl
      additional-properties.tmpl: extra.tmpl

  # oapi-codegen's own client.
  - file: gen/*/client.gen.go
    generate: {client: true}

  # The types again, so that a request can be built with one import.
  - file: providers/*/types.gen.go
    generate: {models: true}
    templates:
      imports.tmpl: imports.tmpl
      typedef.tmpl: type-aliases.tmpl
      constants.tmpl: constant-aliases.tmpl
      param-types.tmpl: param-aliases.tmpl
      request-bodies.tmpl: nothing.tmpl
      additional-properties.tmpl: nothing.tmpl
      union.tmpl: nothing.tmpl

  # The types of package value that those use, and their constructors.
  - file: providers/*/values.gen.go
    generate: {client: true}
    templates:
      imports.tmpl: imports.tmpl
      client.tmpl: values.tmpl
      client-with-responses.tmpl: nothing.tmpl

  # The typed methods and the table of operations.
  - file: providers/*/operations.gen.go
    generate: {client: true}
    templates:
      imports.tmpl: imports.tmpl
      client.tmpl: methods.tmpl
      client-with-responses.tmpl: nothing.tmpl

  # The constructors and the options.
  - file: providers/*/client.gen.go
    generate: {client: true}
    templates:
      imports.tmpl: imports.tmpl
      client.tmpl: client.tmpl
      client-with-responses.tmpl: options.tmpl

  # Enters both clients in the tests that call every operation.
  - file: providers/*.gen_test.go
    generate: {client: true}
    templates:
      imports.tmpl: enrol.tmpl
      client.tmpl: nothing.tmpl
      client-with-responses.tmpl: nothing.tmpl

  # The journal's options and methods.
  - file: providers/*/journal.gen.go
    generate: {client: true}
    templates:
      imports.tmpl: imports.tmpl
      client.tmpl: journal.tmpl
      client-with-responses.tmpl: nothing.tmpl
