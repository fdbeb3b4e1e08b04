package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/internal/schemes"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

var checkout = cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"}

func TestEachStandInChecksRequestsAndRefusesInItsOwnFormat(t *testing.T) {
	box := sandbox.Start(t)
	for provider, test := range map[string]struct{ path, refusal string }{
		"iexexchanger":  {"/private/exchange/orders", `"state":1`},
		"honeymoney":    {"/v2/merchant/transactions", `"title":`},
		"cxpay":         {"/checkout-sessions", `"correlationId":`},
		"wundertrading": {"/open_api/strategies/trade", `{"code":4`},
		"yandexrouting": {"/vrs/api/v1/add/mvrp", `{"error":{`},
	} {
		scheme, err := schemes.Find(provider)
		require.NoError(t, err)
		env := func(suffix string) string { return box.Env()[strings.ToUpper(provider)+"_"+suffix] }
		key, secret := env("API_KEY"), env("API_SECRET")
		send := func(key, secret, slash string, opts ...auth.SignerOption) string {
			signer, err := auth.NewSigner(scheme, key, secret, opts...)
			require.NoError(t, err)
			req, err := http.NewRequestWithContext(t.Context(), http.MethodPost, env("BASE_URL")+test.path, strings.NewReader(`{"amount":[]}`))
			require.NoError(t, err)
			req.Header.Set("Content-Type", "application/json")
			req.URL.Path = strings.TrimPrefix(req.URL.Path, slash)
			require.NoError(t, signer.Edit(t.Context(), req))
			req.URL.Path = slash + req.URL.Path
			resp, err := box.HTTPClient().Do(req)
			require.NoError(t, err)
			defer resp.Body.Close()
			body, err := io.ReadAll(resp.Body)
			require.NoError(t, err)
			assert.Contains(t, string(body), test.refusal)
			assert.Equal(t, "simulation", resp.Header.Get("X-Countersign-Sandbox"))
			return strings.TrimSpace(fmt.Sprint(resp.StatusCode, " ", resp.Header.Get("X-Countersign-Cause")))
		}
		nonce := auth.WithNonce(func() string { return "n-1" })
		assert.Regexp(t, "^(400|422)$", send(key, secret, "", nonce), "%s: authenticated, but not as the spec says", provider)
		assert.Equal(t, "401", send("another-key", secret, ""), provider)
		assert.Equal(t, "401 unknown", send(key, "00112233", ""), provider)
		assert.Equal(t, "401 path-prefix", send(key, secret, "/"), provider)
		if scheme.TimestampHeader != "" {
			assert.Equal(t, "401 clock", send(key, secret, "", auth.WithClock(func() time.Time { return time.Now().Add(time.Hour) })), provider)
		}
		if scheme.NonceHeader != "" {
			assert.Equal(t, "401", send(key, secret, "", nonce), provider)
		}
	}
	assert.Empty(t, box.Ledger())
}

func TestEachFaultOnBothProtocols(t *testing.T) {
	for protocol, opts := range map[string][]sandbox.Option{"HTTP/1.1": nil, "HTTP/2.0": {sandbox.WithHTTP2()}} {
		for _, fault := range sandbox.Faults() {
			box := sandbox.Start(t, opts...)
			box.Inject(sandbox.CXPay, "CreateCheckoutSession", fault)
			client := box.CXPay(cxpay.WithRetries(0), cxpay.WithTimeout(time.Second))
			_, err := client.CreateCheckoutSession(t.Context(), checkout)
			require.Error(t, err, fault)
			assert.Equal(t, fault != sandbox.RateLimit, errors.Is(err, auth.ErrOutcomeUnknown), fault)
			carriedOut := !slices.Contains([]sandbox.Fault{sandbox.LoseRequest, sandbox.RateLimit, sandbox.FailBefore}, fault)
			assert.Equal(t, carriedOut, len(box.Ledger()) == 1, fault)
			assert.Equal(t, protocol, box.Requests()[0].Protocol)
		}
	}
}

func TestTheHTTP2FaultsAreRealFrames(t *testing.T) {
	box := sandbox.Start(t, sandbox.WithHTTP2())
	var reused []bool
	ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) { reused = append(reused, info.Reused) }})
	client := box.CXPay(cxpay.WithRetries(0))
	for _, fault := range []sandbox.Fault{sandbox.LoseReply, sandbox.GoAway, sandbox.ResetStream} {
		box.Inject("", "", fault)
		_, err := client.CreateCheckoutSession(ctx, checkout)
		assert.Equal(t, fault == sandbox.ResetStream, strings.Contains(err.Error(), "PROTOCOL_ERROR"), err)
	}
	assert.Equal(t, []bool{false, true, false}, reused, "only GOAWAY ends the connection")
}

func TestIdempotencyKeys(t *testing.T) {
	box := sandbox.Start(t)
	create := func(amount string, reply *auth.Reply) (*iexexchanger.Order, error) {
		return box.IEXExchanger().CreateOrder(t.Context(), iexexchanger.OrderRequest{RouteID: new(int64(1)), Amount: iexexchanger.MustDecimal(amount)},
			iexexchanger.WithIdempotencyKey("order-1042"), iexexchanger.WithReply(reply))
	}
	var reply auth.Reply
	first, err := create("100", &reply)
	require.NoError(t, err)
	again, err := create("100", &reply)
	require.NoError(t, err)
	assert.Equal(t, first, again)
	assert.Equal(t, "true", reply.Header.Get("Idempotency-Replayed"))
	_, err = create("101", &reply)
	require.ErrorIs(t, err, auth.ErrConflict)
	assert.Equal(t, "idempotency_conflict", clienttest.Failure(t, err).Code)
	assert.Len(t, box.Ledger(), 1)
}

func TestARefundCannotExceedItsPayment(t *testing.T) {
	box := sandbox.Start(t)
	client := box.CXPay()
	session, err := client.CreateCheckoutSession(t.Context(), checkout)
	require.NoError(t, err)
	refund := func(amount int64) error {
		_, err := client.RefundPaymentIntent(t.Context(), session.PaymentIntent, cxpay.RefundRequest{Amount: &amount})
		return err
	}
	require.Error(t, refund(1), "nothing is paid yet")
	require.NoError(t, box.Complete(t.Context(), sandbox.CXPay, session.ID))
	require.NoError(t, refund(3000))
	require.ErrorIs(t, refund(2001), auth.ErrValidation)
	require.NoError(t, refund(2000))
}

func TestClientCredentialsAndAnAppeal(t *testing.T) {
	clienttest.StartInEnv(t)
	client, err := honeymoney.FromEnv()
	require.NoError(t, err)
	payIn, err := client.CreateSBPPayIn(t.Context(), honeymoney.PayInRequest{Currency: "RUB", Amount: honeymoney.MustDecimal("100")})
	require.NoError(t, err)
	receipt, err := client.CreateAppeal(t.Context(), honeymoney.AppealRequest{TransactionID: payIn.ID, Amount: honeymoney.MustDecimal("100.10")})
	require.NoError(t, err)
	appeal, err := client.GetAppeal(t.Context(), receipt.ID)
	require.NoError(t, err)
	assert.Equal(t, "100.10", appeal.Amount.String())
	assert.Equal(t, payIn.ID, appeal.Transaction.ID)
}

func TestCompletingAnOrderOverHTTPDeliversASignedWebhook(t *testing.T) {
	box := sandbox.Start(t)
	receiver, err := iexexchanger.NewWebhookReceiver(iexexchanger.WebhookConfig{Secrets: []string{box.WebhookSecret(sandbox.IEXExchanger)}})
	require.NoError(t, err)
	events := make(chan *iexexchanger.Event, 1)
	shop := httptest.NewServer(receiver.Handler(func(_ context.Context, e *iexexchanger.Event) error { events <- e; return nil }))
	defer shop.Close()
	require.NoError(t, box.SetWebhookURL(sandbox.IEXExchanger, shop.URL))
	order, err := box.IEXExchanger().CreateOrder(t.Context(), iexexchanger.OrderRequest{RouteID: new(int64(1)), Amount: iexexchanger.MustDecimal("100")})
	require.NoError(t, err)

	for id, want := range map[string]int{order.TrackingID: 204, "absent": 404} {
		req, err := http.NewRequestWithContext(t.Context(), http.MethodPost, box.URL+"/_sandbox/complete/iexexchanger/"+id, nil)
		require.NoError(t, err)
		resp, err := box.HTTPClient().Do(req)
		require.NoError(t, err)
		resp.Body.Close()
		require.Equal(t, want, resp.StatusCode)
	}
	event := <-events
	assert.Equal(t, order.TrackingID+" completed", event.Order.TrackingID+" "+event.Order.Status.Key)
}

func TestAMistypedOperationIsNotIgnored(t *testing.T) {
	box, err := sandbox.New()
	require.NoError(t, err)
	defer box.Close()
	assert.PanicsWithError(t, "sandbox: cxpay has no operation Pay", func() { box.Inject(sandbox.CXPay, "Pay", sandbox.Slow) })
	assert.PanicsWithError(t, "sandbox: cxpay has no operation Pay", func() { box.Script(sandbox.CXPay, "Pay") })
}

func TestAnUnknownPathIsRefusedInTheCallersFormat(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	for format, err := range map[string]error{
		`"title":`:         failure(box.HoneyMoney().Call(ctx, "GET", "/absent", nil)),
		`"correlationId":`: failure(box.CXPay(cxpay.WithBaseURL(box.URL)).Call(ctx, "GET", "/absent", nil)),
		`{"code":404`:      failure(box.WunderTrading().Call(ctx, "GET", "/absent", nil)),
		`"incident_id":`:   failure(box.YandexRouting().Call(ctx, "GET", "/absent", nil)),
	} {
		require.ErrorIs(t, err, auth.ErrNotFound, format)
		assert.Contains(t, string(clienttest.Failure(t, err).Body), format)
	}
}
