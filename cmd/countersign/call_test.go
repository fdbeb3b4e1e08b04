package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/sandbox"
)

const checkout = `{"mode":"payment", "amount":5000,"currency":"USD","description":"Чай"}`

func TestCallTakesItsRetryClassFromTheSpec(t *testing.T) {
	box := clienttest.StartInEnv(t)
	box.Inject(sandbox.CXPay, "", sandbox.LoseReply)
	out := succeed(t, "call", "CxPay", "post", "/v1/checkout-sessions", "-d", checkout, "--idempotency-key", "cart-7", "-H", "X-Trace: t")
	assert.Contains(t, out, box.Ledger()[0].ID)
	require.Len(t, box.Requests(), 2)
	assert.Equal(t, "cart-7", box.Requests()[1].IdempotencyKey)
	assert.Equal(t, "t", box.Requests()[1].Header.Get("X-Trace"))

	box.Inject(sandbox.WunderTrading, "", sandbox.LoseReply)
	r := execute(t, "", "call", "wundertrading", "DELETE", "/open_api/strategies/s1/market_close")
	assert.Equal(t, exitUnknown, r.status)
	assert.Contains(t, r.stderr, "outcome unknown")
	assert.Len(t, box.Requests(), 3)
}

func TestCallExitStatuses(t *testing.T) {
	box := clienttest.StartInEnv(t)
	r := execute(t, "", "call", "cxpay", "GET", "/payment-intents/absent")
	assert.Equal(t, exitFailed, r.status)
	assert.Contains(t, r.stdout, `"error"`, "the reply's body is printed all the same")

	box.Inject(sandbox.CXPay, "", sandbox.Slow)
	r = execute(t, "", "call", "cxpay", "POST", "/checkout-sessions", "-d", checkout, "--timeout", "0.5")
	assert.Equal(t, exitUnknown, r.status)
	assert.Contains(t, r.stderr, "idempotency key ")

	t.Setenv("CXPAY_API_SECRET", "")
	r = execute(t, "", "call", "cxpay", "GET", "/me")
	assert.Equal(t, exitUsage, r.status)
	assert.Contains(t, r.stderr, "CXPAY_API_SECRET")
}

func TestADataFileIsSentAsPlainUTF8AndOtherwiseUnchanged(t *testing.T) {
	box := clienttest.StartInEnv(t)
	const body = checkout + "\r\n"
	for _, content := range []string{body, "\ufeff" + body, inUTF16(body)} {
		succeed(t, "call", "cxpay", "POST", "/checkout-sessions", "--data", "@"+save(t, content))
	}
	require.Equal(t, exitOK, execute(t, body, "call", "cxpay", "POST", "/checkout-sessions", "--data", "@-").status)
	require.Len(t, box.Ledger(), 4)
	for _, entry := range box.Ledger() {
		assert.Equal(t, body, entry.Body)
	}
}

func TestCallUploads(t *testing.T) {
	box := clienttest.StartInEnv(t, sandbox.WithSpecReplies())
	file := save(t, "image")
	succeed(t, "call", "iexexchanger", "POST", "/private/files/upload-intents/0b0e6f0e-58b1-4f0c-9d57-3f6a1c2d4e5f/commit", "--file", file)
	succeed(t, "call", "honeymoney", "POST", "/v2/merchant/appeals", "--field", "transactionId=1", "--field", "amount=1.50", "--file", "img="+file)
	assert.Len(t, box.Ledger(), 2)
}

func TestVerboseShowsAttemptsAndNoSecret(t *testing.T) {
	box := clienttest.StartInEnv(t)
	for provider, target := range map[sandbox.Provider]string{
		sandbox.IEXExchanger: "/private/exchange/routes", sandbox.HoneyMoney: "/v2/merchant/balance", sandbox.CXPay: "/me",
		sandbox.WunderTrading: "/open_api/exchanges", sandbox.YandexRouting: "/vrs/api/v1/calendar_planning/tasks/1/status",
	} {
		t.Setenv("HONEYMONEY_CLIENT_ID", "")
		t.Setenv("HONEYMONEY_CLIENT_SECRET", "")
		box.Inject(provider, "", sandbox.RateLimit)
		r := execute(t, "", "call", string(provider), "GET", target, "--verbose")
		require.Equal(t, exitOK, r.status, r.stderr)
		assert.Regexp(t, `(?s)attempt 1: HTTP 429.*trying again.*attempt 2: HTTP 200`, r.stderr)
		for name, value := range box.Env() {
			if !strings.HasSuffix(name, "_URL") && !strings.HasSuffix(name, "_ID") {
				assert.NotContains(t, r.stderr, value)
			}
		}
	}
}
