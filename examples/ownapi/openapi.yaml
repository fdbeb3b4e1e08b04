openapi: 3.0.3
info: {title: Acme, version: "1"}
paths:
  /payments:
    post:
      operationId: pay
      requestBody: {content: {application/json: {schema: {required: [cents], properties: {cents: {type: integer}}}}}}
      responses: {"201": {description: "Paid, once for each Acme-Request-Id."}}
