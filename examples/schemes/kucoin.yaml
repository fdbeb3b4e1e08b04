# KuCoin: a signing recipe, not a client. It has not run against the service.
# Rule: https://github.com/Kucoin/kucoin-universal-sdk/blob/main/sdk/golang/internal/infra/default_signer.go
name: kucoin
sign: "{time}{method}{target}{body}"
query_form: decoded
encoding: base64
time: unix_ms
tolerance: 5s
headers:
  KC-API-KEY: "{key}"
  KC-API-TIMESTAMP: "{time}"
  KC-API-KEY-VERSION: 2
  KC-API-PASSPHRASE: "{signed_passphrase}" # a key of version 1 sends {passphrase}
  KC-API-SIGN: "{signature}"
