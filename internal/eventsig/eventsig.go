// Package eventsig computes webhook signatures, for the receivers and for the sandbox that sends to them.
package eventsig

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"
)

// IEXExchangerHeaders are the signed headers of an iEXExchanger delivery, in their order.
var IEXExchangerHeaders = [...]string{"X-Webhook-Event-Id", "X-Webhook-Event-Type", "X-Webhook-Timestamp", "X-Webhook-Nonce"}

// IEXExchanger signs "v1", the signed headers and the body's hash, a line each.
func IEXExchanger(secret []byte, h http.Header, body []byte) string {
	lines := []string{"v1"}
	for _, name := range IEXExchangerHeaders {
		lines = append(lines, h.Get(name))
	}
	sum := sha256.Sum256(body)
	return sign(secret, []byte(strings.Join(append(lines, hex.EncodeToString(sum[:])), "\n")))
}

// CXPay signs the timestamp, a full stop and the body.
func CXPay(secret []byte, timestamp string, body []byte) string {
	return sign(secret, []byte(timestamp+"."), body)
}

// HoneyMoney signs the body and the callback's target.
func HoneyMoney(secret, body []byte, target string) string { return sign(secret, body, []byte(target)) }

// Equal compares two signatures in constant time.
func Equal(a, b string) bool { return hmac.Equal([]byte(a), []byte(b)) }

func sign(secret []byte, parts ...[]byte) string {
	mac := hmac.New(sha256.New, secret)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.EncodeToString(mac.Sum(nil))
}
