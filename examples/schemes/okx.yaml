# OKX v5: a signing recipe, not a client. It has not run against the service.
# Rule: as ccxt 4.5.92 signs. The tolerance is according to third parties.
name: okx
sign: "{time}{method}{target}{body}"
encoding: base64
time: iso_ms
tolerance: 30s
headers:
  OK-ACCESS-KEY: "{key}"
  OK-ACCESS-TIMESTAMP: "{time}"
  OK-ACCESS-PASSPHRASE: "{passphrase}"
  OK-ACCESS-SIGN: "{signature}"
