# HTX (Huobi): a signing recipe, not a client. It has not run against the service.
# Rule: https://github.com/HuobiRDCenter/huobi_Golang/tree/master/internal/requestbuilder. Its tolerance is not established.
name: htx
sign: "{method}\n{host}\n{path}\n{query}" # a body is not signed
query_form: sorted_encoded
encoding: base64
time: iso_no_zone
query:
  AccessKeyId: "{key}"
  SignatureMethod: HmacSHA256
  SignatureVersion: 2
  Timestamp: "{time}"
  Signature: "{signature}"
