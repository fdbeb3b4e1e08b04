// Package providers_test checks what the five clients have in common.
package providers_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

// A write makes a client from the environment and one write with it. It reports whether there was a result.
type write func(ctx context.Context, opts ...cxpay.Option) (bool, error)

func writeWith[C, R any](fromEnv func(...cxpay.Option) (*C, error), call func(context.Context, *C) (*R, error)) write {
	return func(ctx context.Context, opts ...cxpay.Option) (bool, error) {
		client, err := fromEnv(append(opts, cxpay.WithRetries(0))...)
		if err != nil {
			return false, err
		}
		result, err := call(ctx, client)
		return result != nil, err
	}
}

var checkout = cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD"}

var writes = map[sandbox.Provider]struct {
	operation, success string
	write              write
}{
	sandbox.IEXExchanger: {"CreateOrder", `{"state":0,"result":{"order":{"id":1}}}`,
		writeWith(iexexchanger.FromEnv, func(ctx context.Context, c *iexexchanger.Client) (*iexexchanger.Order, error) {
			return c.CreateOrder(ctx, iexexchanger.OrderRequest{RouteID: new(int64(1)), Amount: iexexchanger.MustDecimal("100")})
		})},
	sandbox.HoneyMoney: {"WithdrawBalance", `{"id":1}`,
		writeWith(honeymoney.FromEnv, func(ctx context.Context, c *honeymoney.Client) (*honeymoney.BalanceWithdrawal, error) {
			return c.WithdrawBalance(ctx, honeymoney.BalanceWithdrawalRequest{Account: "wallet", Amount: honeymoney.MustDecimal("1")})
		})},
	sandbox.CXPay: {"CreateCheckoutSession", `{"id":"cs_1"}`,
		writeWith(cxpay.FromEnv, func(ctx context.Context, c *cxpay.Client) (*cxpay.CheckoutSession, error) {
			return c.CreateCheckoutSession(ctx, checkout)
		})},
	sandbox.WunderTrading: {"CreateAPIProfile", `{"code":200,"result":{"status":"success"}}`,
		writeWith(wundertrading.FromEnv, func(ctx context.Context, c *wundertrading.Client) (*wundertrading.ProfileResult, error) {
			return c.CreateAPIProfile(ctx, wundertrading.ProfileRequest{API: "exchange-key", Name: "main", ExchangeFamily: "BINANCE"})
		})},
	sandbox.YandexRouting: {"CreateCourier", `{"id":1}`,
		writeWith(yandexrouting.FromEnv, func(ctx context.Context, c *yandexrouting.Client) (*yandexrouting.Courier, error) {
			return c.CreateCourier(ctx, 1, yandexrouting.CourierRequest{Number: "1"})
		})},
}

// Pitfalls: an unexpected status or content type gives neither result nor error, and a decoding failure loses the reply.
func TestThereIsAlwaysAResultOrAnError(t *testing.T) {
	box := clienttest.StartInEnv(t)
	for provider, w := range writes {
		for _, reply := range []sandbox.Reply{
			{Status: 201, Body: w.success},
			{Header: http.Header{"Content-Type": {"text/plain"}}, Body: w.success},
			{Header: http.Header{"Content-Type": {"Application/JSON"}}, Body: "\ufeff" + w.success},
		} {
			box.Script(provider, w.operation, reply)
			got, err := w.write(t.Context())
			require.NoError(t, err, provider)
			assert.True(t, got)
		}
		for _, reply := range []sandbox.Reply{
			{Status: 502, Body: "<html>Bad Gateway</html>"}, {Status: 200, Body: "<html>Sign in</html>"}, {Status: 204}, {Status: 200, Body: "{}"},
			{Status: 200, Body: "null"}, {Status: 200, Body: w.success[:len(w.success)-1]}, {Status: 200, Body: `{"id":{},"state":0,"result":7}`},
		} {
			box.Script(provider, w.operation, reply)
			got, err := w.write(t.Context())
			require.ErrorIs(t, err, auth.ErrOutcomeUnknown, "%s %v", provider, reply)
			assert.False(t, got)
			failed := clienttest.Failure(t, err)
			if json.Valid([]byte(reply.Body)) || reply.Status >= 300 {
				require.NotErrorIs(t, err, auth.ErrAccepted, "nothing shows that it was")
			}
			assert.Equal(t, reply.Status, failed.Status)
			assert.Equal(t, reply.Body, string(failed.Body))
			assert.NotEmpty(t, failed.RequestID)
		}
	}
}

func TestCredentialsAreCheckedAtConstruction(t *testing.T) {
	for _, test := range []struct {
		provider              sandbox.Provider
		variable, value, want string
	}{
		{sandbox.CXPay, "CXPAY_API_SECRET", "whsec_hunter2", "standard Base64"},
		{sandbox.CXPay, "CXPAY_API_KEY", "", "is missing"},
		{sandbox.CXPay, "CXPAY_BASE_URL", "http://hunter2.example", "must use https"},
		{sandbox.WunderTrading, "WUNDERTRADING_API_SECRET", " \n", "is missing"},
		{sandbox.YandexRouting, "YANDEXROUTING_API_SECRET", "hunter2", "hexadecimal"},
		{sandbox.IEXExchanger, "IEXEXCHANGER_BASE_URL", "", "is missing"},
		{sandbox.IEXExchanger, "IEXEXCHANGER_API_KEY", "Bearer hunter2", "one word"},
		{sandbox.HoneyMoney, "HONEYMONEY_CLIENT_SECRET", "", "is missing"},
	} {
		box := clienttest.StartInEnv(t)
		t.Setenv(test.variable, test.value)
		_, err := writes[test.provider].write(t.Context())
		require.ErrorContains(t, err, test.variable)
		require.ErrorContains(t, err, test.want)
		assert.NotContains(t, err.Error(), "hunter2")
		assert.Empty(t, box.Requests())
	}
}

func TestNoCredentialIsPrinted(t *testing.T) {
	box := clienttest.StartInEnv(t)
	var secrets []string
	for name, value := range box.Env() {
		if strings.HasSuffix(name, "SECRET") && !strings.Contains(name, "WEBHOOK") || strings.HasSuffix(name, "_KEY") || strings.HasSuffix(name, "_TOKEN") {
			secrets = append(secrets, name+"="+value)
		}
	}
	for provider, w := range writes {
		var own []string
		for _, secret := range secrets {
			name, value, _ := strings.Cut(secret, "=")
			if strings.HasPrefix(name, strings.ToUpper(string(provider))) && name != "HONEYMONEY_API_KEY" { // its client credentials win
				own = append(own, value)
			}
		}
		if provider == sandbox.WunderTrading {
			own = append(own, "exchange-key")
		}
		echo := "echo " + strings.Join(own, " ")
		box.Script(provider, w.operation, sandbox.Reply{Status: 400, Body: fmt.Sprintf(`{"state":1,"message":%[1]q,"detail":%[1]q,"error":{"message":%[1]q}}`, echo)})
		var text bytes.Buffer
		_, err := w.write(t.Context(), cxpay.WithLogger(slog.New(slog.NewJSONHandler(&text, &slog.HandlerOptions{Level: slog.LevelDebug}))))
		fmt.Fprintf(&text, "%v %+v %#v %v", err, err, err, clienttest.Failure(t, err).Detail)
		assert.Contains(t, text.String(), "echo [redacted]")
		for _, secret := range own {
			assert.NotContains(t, text.String(), secret)
		}
	}

	const s = "hunter2"
	values := []any{
		box.IEXExchanger(), box.HoneyMoney(), *box.CXPay(), box.WunderTrading(), box.YandexRouting(),
		iexexchanger.Credentials{APIKey: s, APISecret: s}, &honeymoney.Credentials{ClientSecret: s}, cxpay.Credentials{APISecret: s},
		wundertrading.Credentials{APISecret: s}, yandexrouting.Credentials{OAuthToken: s}, cxpay.WebhookConfig{Secrets: []string{s}},
	}
	var text bytes.Buffer
	for _, v := range values {
		slog.New(slog.NewJSONHandler(&text, nil)).Info("", "v", v)
	}
	values = append(values, honeymoney.PayoutRequest{CardNumber: s}, wundertrading.ProfileRequest{API: s, Secret: s},
		wundertrading.ProfileEdit{Password: wundertrading.Set[wundertrading.Secret](s)})
	fmt.Fprintf(&text, "%v %+v %#v", values, values, values)
	assert.NotRegexp(t, s+"|sandbox", text.String())
}

// Pitfall: an empty or dot path parameter changes the endpoint.
func TestAPathParameterCannotChangeTheEndpoint(t *testing.T) {
	box := sandbox.Start(t)
	for _, id := range []string{"", ".", ".."} {
		_, err := box.WunderTrading().CloseStrategy(t.Context(), id)
		require.ErrorIs(t, err, auth.ErrValidation)
		require.ErrorContains(t, err, "the path parameter id")
	}
	require.Empty(t, box.Requests())
	_, err := box.CXPay().GetPaymentIntent(t.Context(), "../a b?Я")
	require.ErrorIs(t, err, auth.ErrNotFound)
	assert.Equal(t, "/v1/payment-intents/..%2Fa%20b%3F%D0%AF", box.Requests()[0].Path)
}

// Pitfall: the base URL's path is lost.
func TestTheBaseURLKeepsItsPath(t *testing.T) {
	box := sandbox.Start(t)
	for _, base := range []string{"", "/", "/api/v3", "/api/v3/"} {
		_, err := box.IEXExchanger(iexexchanger.WithBaseURL(box.URL+base)).ListRoutes(t.Context(), nil)
		require.NoError(t, err, base)
	}
}

func TestARawCallIsOnceUnlessItReadsOrIsInTheSpec(t *testing.T) {
	box := sandbox.Start(t)
	client := box.CXPay()
	for _, test := range []struct {
		method, target, operation string
		attempts                  int
	}{
		{"GET", "/charges?a=b c", "GET /v1/charges", 2}, {"delete", "/v1/charges", "DELETE /v1/charges", 1},
		{"POST", "payment-intents/pi_1/refund", "RefundPaymentIntent", 2},
	} {
		box.Script(sandbox.CXPay, test.operation, sandbox.Reply{Status: 500}, sandbox.Reply{Body: "raw"})
		reply, err := client.Call(t.Context(), test.method, test.target, []byte("{}"))
		assert.Equal(t, test.attempts, reply.Attempts)
		assert.Equal(t, test.attempts == 1, errors.Is(err, auth.ErrOutcomeUnknown), err)
	}
	for _, target := range []string{"https://other.example/v1/me", "//other.example", "/a/../me", "/me#x", "/%"} {
		_, err := client.Call(t.Context(), "GET", target, nil)
		require.ErrorIs(t, err, auth.ErrValidation, target)
	}
}

// net/http may read a body after the call has ended, as when the server answers early.
func TestARawCallsBufferIsFreeOnceItReturns(t *testing.T) {
	var sent io.Reader
	early := clienttest.Transport(func(r *http.Request) (*http.Response, error) {
		sent = r.Body
		return &http.Response{StatusCode: http.StatusOK}, nil
	})
	buffer := []byte(`{"amount":1}`)
	_, err := sandbox.Start(t).CXPay(cxpay.WithHTTPClient(&http.Client{Transport: early})).Call(t.Context(), "POST", "/charges", buffer)
	require.NoError(t, err)
	copy(buffer, `{"amount":9}`)
	body, err := io.ReadAll(sent)
	require.NoError(t, err)
	assert.JSONEq(t, `{"amount":1}`, string(body))
}

// Pitfall: a per-call editor changes a request that is already signed.
func TestCallOptions(t *testing.T) {
	box := sandbox.Start(t)
	box.Inject(sandbox.CXPay, "", sandbox.LoseReply)
	var reply cxpay.Reply
	session, err := box.CXPay().CreateCheckoutSession(t.Context(), checkout, cxpay.WithIdempotencyKey("cart-7"), cxpay.WithReply(&reply),
		cxpay.WithRequestEditor(func(_ context.Context, r *http.Request) error {
			r.URL.RawQuery = "added=1"
			r.Header.Set("X-Trace", "t")
			return nil
		}))
	require.NoError(t, err)
	assert.Contains(t, string(reply.Body), session.ID)
	assert.Equal(t, "simulation", reply.Header.Get("X-Countersign-Sandbox"))
	for _, seen := range box.Requests() {
		assert.Equal(t, "cart-7", seen.IdempotencyKey)
		assert.Equal(t, "t", seen.Header.Get("X-Trace"))
	}
	_, err = box.CXPay().CreateCheckoutSession(t.Context(), checkout, cxpay.WithIdempotencyKey(""))
	require.ErrorIs(t, err, auth.ErrValidation)
}

func TestCredentialsRotateOnALiveClient(t *testing.T) {
	box := sandbox.Start(t)
	good := cxpay.Credentials{APIKey: box.Env()["CXPAY_API_KEY"], APISecret: box.Env()["CXPAY_API_SECRET"]}
	client := box.CXPay()
	require.NoError(t, client.SetCredentials(cxpay.Credentials{APIKey: good.APIKey, APISecret: "AAAA"}))
	_, err := client.GetMe(t.Context())
	require.ErrorIs(t, err, auth.ErrAuthentication)

	var calls sync.WaitGroup
	for range 8 {
		calls.Go(func() {
			assert.NoError(t, client.SetCredentials(good))
			assert.Error(t, client.SetCredentials(cxpay.Credentials{}))
			_, err := client.GetMe(t.Context())
			assert.NoError(t, err)
		})
	}
	calls.Wait()
}

func TestDecodingLimitsAreAdjustable(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.HoneyMoney, "GetBalance", clienttest.Replies(`{"balance":1e999999999}`, `{"balance":1e150}`, `{"balance":1e150}`)...)
	for range 2 {
		_, err := box.HoneyMoney().GetBalance(t.Context())
		require.ErrorIs(t, err, auth.ErrTooLarge)
	}
	got, err := box.HoneyMoney(honeymoney.WithDecodeLimits(10, 10, 150)).GetBalance(t.Context())
	require.NoError(t, err)
	assert.Len(t, got.Balance.String(), 151)
}

func TestAKeyStaysMaskedThroughARotation(t *testing.T) {
	const old = "old-key-aaaa"
	for _, status := range []int{403, 200} { // a refusal, and a success that cannot be read
		var client *yandexrouting.Client
		rotate := clienttest.Transport(func(*http.Request) (*http.Response, error) {
			w := httptest.NewRecorder()
			w.Header().Set("X-Request-Id", "of "+old+"\x1b")
			if w.WriteHeader(status); status != 200 {
				fmt.Fprintf(w, `{"error":{"message":"key %s is over its limit"}}`, old)
			}
			return w.Result(), client.SetCredentials(yandexrouting.Credentials{APIKey: "new-key-bbbb"})
		})
		client, err := yandexrouting.New(yandexrouting.Credentials{APIKey: old},
			yandexrouting.WithBaseURL("https://provider.example"), yandexrouting.WithHTTPClient(&http.Client{Transport: rotate}))
		require.NoError(t, err)
		_, err = client.GetMVRPResult(t.Context(), "task")
		require.ErrorContains(t, err, `request id of [redacted]\x1b`)
		assert.NotContains(t, err.Error(), old)
	}
}

func TestTheHTTPClientsTimeoutHoldsUnlessOneIsGiven(t *testing.T) {
	box := sandbox.Start(t)
	for want, opts := range map[time.Duration][]cxpay.Option{2 * time.Minute: nil, 30 * time.Second: {cxpay.WithTimeout(30 * time.Second)}} {
		var left time.Duration
		watch := clienttest.Transport(func(r *http.Request) (*http.Response, error) {
			deadline, _ := r.Context().Deadline()
			left = time.Until(deadline)
			return box.HTTPClient().Transport.RoundTrip(r)
		})
		_, err := box.CXPay(append(opts, cxpay.WithHTTPClient(&http.Client{Transport: watch, Timeout: 2 * time.Minute}))...).GetMe(t.Context())
		require.NoError(t, err)
		assert.InDelta(t, want.Seconds(), left.Seconds(), 20)
	}
}

func TestWhatAGatewaySaysIsNeitherSuccessNorRefusal(t *testing.T) {
	box := clienttest.StartInEnv(t)
	for _, reply := range []sandbox.Reply{{Body: "Down for maintenance"}, {Body: `{"status":"error"}`}, {Status: 404, Body: `{"status":404}`}, {Status: 404}, {}} {
		for provider, w := range writes {
			box.Script(provider, w.operation, reply)
			_, err := w.write(t.Context())
			require.ErrorIs(t, err, auth.ErrOutcomeUnknown, "%s %v", provider, reply)
			require.NotErrorIs(t, err, auth.ErrAccepted, "%s %v", provider, reply)
		}
		box.Script(sandbox.HoneyMoney, "CancelTransaction", reply)
		err := box.HoneyMoney().CancelTransaction(t.Context(), 1)
		assert.Equal(t, reply.Body != "" || reply.Status != 0, errors.Is(err, auth.ErrOutcomeUnknown), "only an empty 200 is its success: %v", err)
	}
	box.Script(sandbox.CXPay, "CreateCheckoutSession", sandbox.Reply{Body: `{"id":"cs_1","error":{"code":"late"}}`})
	_, err := writes[sandbox.CXPay].write(t.Context())
	require.ErrorIs(t, err, auth.ErrOutcomeUnknown)
	box.Script(sandbox.CXPay, "CreateCheckoutSession", sandbox.Reply{Status: 504}, sandbox.Reply{Status: 404, Body: `{"error":"Not Found"}`})
	_, err = box.CXPay().CreateCheckoutSession(t.Context(), checkout)
	require.ErrorIs(t, err, auth.ErrOutcomeUnknown)
}
