# Lalamove v3: a signing recipe, not a client. It has not run against the service.
# Rule: as @lalamove/lalamove-js 1.1.0 signs. Its tolerance is not established.
# Each request also needs the caller's own Market header, such as Market: HK.
name: lalamove
sign: "{time}\r\n{method}\r\n{path}\r\n\r\n{body}" # a query is not signed
time: unix_ms
headers:
  Authorization: "hmac {key}:{time}:{signature}"
