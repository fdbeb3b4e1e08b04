package integration_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/go-resty/resty/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/sandbox"
)

const checkoutBody = `{"mode":"payment","amount":5000,"currency":"USD"}`

func TestRestyRetriesAboveTheSigningTransport(t *testing.T) {
	box := sandbox.Start(t)
	env := box.Env()
	signer, err := auth.NewSigner(auth.CXPay(), env["CXPAY_API_KEY"], env["CXPAY_API_SECRET"])
	require.NoError(t, err)
	transport, err := signer.Transport(env["CXPAY_BASE_URL"], nil)
	require.NoError(t, err)
	client := resty.New().SetTransport(transport).SetBaseURL(env["CXPAY_BASE_URL"]).SetRetryCount(1).SetRetryWaitTime(time.Millisecond)

	box.Inject(sandbox.CXPay, "", sandbox.LoseReply)
	resp, err := client.R().SetContext(t.Context()).SetHeader("Idempotency-Key", "cart-7").
		SetHeader("Content-Type", "application/json").SetBody(checkoutBody).Post("/checkout-sessions")
	require.NoError(t, err)
	assert.True(t, resp.IsSuccess(), resp.String())
	require.Len(t, box.Requests(), 2)
	assert.NotEqual(t, box.Requests()[0].Nonce, box.Requests()[1].Nonce)
	assert.Len(t, box.Ledger(), 1)
}

func TestRestyGetsSafeRetriesFromAClient(t *testing.T) {
	box := sandbox.Start(t)
	client := resty.NewWithClient(&http.Client{Transport: box.CXPay()}).SetBaseURL(box.Env()["CXPAY_BASE_URL"])
	box.Inject(sandbox.CXPay, "", sandbox.LoseReply)
	resp, err := client.R().SetContext(t.Context()).SetHeader("Content-Type", "application/json").SetBody(checkoutBody).Post("/checkout-sessions")
	require.NoError(t, err)
	assert.True(t, resp.IsSuccess(), resp.String())
	assert.Len(t, box.Requests(), 2)
	assert.Len(t, box.Ledger(), 1)
}
