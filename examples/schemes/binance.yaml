# Binance spot: a signing recipe, not a client. It has not run against the service.
# Rule: https://github.com/binance/binance-spot-api-docs/blob/master/rest-api.md
name: binance
sign: "{query}{body}"
encoding: hex_any_case
time: unix_ms_or_us
tolerance: 5s
ahead: 999ms
headers:
  X-MBX-APIKEY: "{key}"
query_or_form:
  recvWindow: "{window}" # sent only if the caller gives one
  timestamp: "{time}"
  signature: "{signature}"
