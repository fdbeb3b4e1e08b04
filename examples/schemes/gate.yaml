# Gate v4: a signing recipe, not a client. It has not run against the service.
# Rule: https://github.com/gateio/gateapi-go/blob/master/client.go. Its tolerance is not established.
name: gate
sign: "{method}\n{path}\n{query}\n{body_hash}\n{time}"
query_form: decoded
hash: sha512
time: unix_s
headers:
  KEY: "{key}"
  Timestamp: "{time}"
  SIGN: "{signature}"
