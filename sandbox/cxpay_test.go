package sandbox_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

func TestPaymentLinksAreKept(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	client, events := box.CXPay(), listen(t, box, sandbox.CXPay, cxpay.NewWebhookReceiver)
	link := must(client.CreatePaymentLink(ctx, cxpay.PaymentLinkRequest{Type: "fixed", Amount: new(int64(700)), Currency: "EUR", MaxUses: new(1)}))(t)
	open := must(client.CreatePaymentLink(ctx, cxpay.PaymentLinkRequest{Type: "open", Currency: "USD"}))(t)
	assert.Equal(t, []cxpay.PaymentLink{*link, *open}, must(clienttest.Collect(client.AllPaymentLinks(ctx, &cxpay.ListPaymentLinksParams{Limit: new(1)})))(t))
	assert.False(t, link.Livemode)

	require.NoError(t, box.Fail(ctx, sandbox.CXPay, link.ID))
	assert.Equal(t, cxpay.EventPaymentFailed, delivered(t, events).Type)
	require.NoError(t, box.Complete(ctx, sandbox.CXPay, link.ID))
	assert.EqualValues(t, 700, must(client.GetPaymentIntent(ctx, delivered(t, events).PaymentIntent.ID))(t).Amount)
	link = must(client.GetPaymentLink(ctx, link.ID))(t)
	assert.Equal(t, []int{2, 1}, []int{link.TimesUsed, link.TimesCompleted})
	require.ErrorContains(t, box.Complete(ctx, sandbox.CXPay, link.ID), "used up")

	must(client.UpdatePaymentLink(ctx, open.ID, cxpay.PaymentLinkUpdate{Active: false}))(t)
	assert.Equal(t, cxpay.PaymentLinkStatusInactive, must(client.GetPaymentLink(ctx, open.ID))(t).Status)
	require.ErrorContains(t, box.Complete(ctx, sandbox.CXPay, open.ID), "inactive")

	_, err := client.UpdatePaymentLink(ctx, "plink_absent", cxpay.PaymentLinkUpdate{})
	require.ErrorIs(t, err, auth.ErrNotFound)
	_, err = client.CreatePaymentLink(ctx, cxpay.PaymentLinkRequest{Type: "fixed", Currency: "EUR"})
	require.ErrorIs(t, err, auth.ErrValidation)
}

func TestCXPayIsServedAtEachBaseURL(t *testing.T) {
	box := sandbox.Start(t)
	session := must(box.CXPay().CreateCheckoutSession(t.Context(), checkout))(t)
	for _, base := range []string{"", "/v1", "/dev/v1", "/api/v1", "/eu/prod/v1"} {
		client := box.CXPay(cxpay.WithBaseURL(box.URL + base))
		assert.Equal(t, session.Amount, must(client.GetPaymentIntent(t.Context(), session.PaymentIntent))(t).Amount, base)
		must(client.CreateCheckoutSession(t.Context(), checkout))(t)
	}
	_, err := box.CXPay(cxpay.WithBaseURL(box.URL + "/v2")).GetMe(t.Context())
	require.ErrorIs(t, err, auth.ErrNotFound)
}

func TestCXPayTakesATestKeyOfTheRealForm(t *testing.T) {
	box := sandbox.Start(t)
	digits := strings.Repeat("0f", 16)
	for key, want := range map[string]error{"ak_test_" + digits: nil, "ak_live_" + digits: auth.ErrAuthentication, "ak_test_0f": auth.ErrAuthentication} {
		client := box.CXPay()
		require.NoError(t, client.SetCredentials(cxpay.Credentials{APIKey: key, APISecret: box.Env()["CXPAY_API_SECRET"]}))
		me, err := client.GetMe(t.Context())
		if require.ErrorIs(t, err, want); want == nil {
			assert.Equal(t, key, me.KeyID)
		}
	}
}

func TestACXPayWebhookHasBothSignatureHeaders(t *testing.T) {
	header := must(sandbox.Start(t).Webhook(t.Context(), sandbox.CXPay, "http://127.0.0.1/hook", []byte("{}")))(t).Header
	assert.Regexp(t, `^t=\d+,v1=[0-9a-f]{64}$`, header.Get("CXPay-Signature"))
	assert.Equal(t, header.Get("CXPay-Signature"), header.Get("X-CXPay-Signature"))
}

func TestACaptureIsAnnouncedOnce(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	events := listen(t, box, sandbox.CXPay, cxpay.NewWebhookReceiver)
	manual := checkout
	manual.CaptureMethod = new(cxpay.CaptureMethodManual)
	id := must(box.CXPay().CreateCheckoutSession(ctx, manual))(t).PaymentIntent
	require.NoError(t, box.Complete(ctx, sandbox.CXPay, id))
	assert.Empty(t, events, "it is only authorised")

	must(box.CXPay().CapturePaymentIntent(ctx, id, cxpay.CaptureRequest{}))(t)
	require.Error(t, box.Fail(ctx, sandbox.CXPay, id))
	for range 2 {
		require.NoError(t, box.Complete(ctx, sandbox.CXPay, id))
	}
	assert.Equal(t, cxpay.EventPaymentSucceeded, delivered(t, events).Type)
	assert.Empty(t, events)
}
