# Bybit v5: a signing recipe, not a client. It has not run against the service.
# Rule: https://bybit-exchange.github.io/docs/v5/guide
name: bybit
sign:
  GET: "{time}{key}{window}{query}"
  other: "{time}{key}{window}{body}"
time: unix_ms
window: 5s
tolerance: 5s
ahead: 999ms
headers:
  X-BAPI-API-KEY: "{key}"
  X-BAPI-TIMESTAMP: "{time}"
  X-BAPI-RECV-WINDOW: "{window}"
  X-BAPI-SIGN: "{signature}"
