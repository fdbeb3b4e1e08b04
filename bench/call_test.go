package bench_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"testing"

	"github.com/adshao/go-binance/v2"
	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85"

	"github.com/countersign/countersign/providers/cxpay"
)

// A call makes one request and returns the status that it decoded.
type call func(context.Context) (string, error)

func countersignCall(client *cxpay.Client) call {
	return func(ctx context.Context) (string, error) {
		session, err := client.CreateCheckoutSession(ctx, checkoutRequest())
		if err != nil {
			return "", err
		}
		return session.Status, nil
	}
}

type bareSession struct {
	ID, Object, Status, Mode, Currency, URL string
	Amount                                  int64
	Livemode                                bool
	PaymentIntent                           string `json:"payment_intent"`
	CancelURL                               string `json:"cancel_url"`
}

// bareCall uses net/http and encoding/json alone: no signature, key, timeout or retry.
func bareCall(client *http.Client, url string) call {
	url += "/v1/checkout-sessions"
	return func(ctx context.Context) (string, error) {
		body, err := json.Marshal(checkoutRequest())
		if err != nil {
			return "", err
		}
		req, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
		if err != nil {
			return "", err
		}
		req.Header.Set("Content-Type", "application/json")
		resp, err := client.Do(req)
		if err != nil {
			return "", err
		}
		defer resp.Body.Close()
		if body, err = io.ReadAll(resp.Body); err != nil || resp.StatusCode != http.StatusOK {
			return "", errors.Join(err, errors.New(resp.Status))
		}
		var session bareSession
		err = json.Unmarshal(body, &session)
		return session.Status, err
	}
}

func binanceCall(client *http.Client) call {
	c := binance.NewClient(apiKey, secret)
	c.BaseURL, c.HTTPClient = memoryURL, client
	return func(ctx context.Context) (string, error) {
		order, err := c.NewCreateOrderService().Symbol("BTCUSDT").Side(binance.SideTypeBuy).Type(binance.OrderTypeLimit).
			TimeInForce(binance.TimeInForceTypeGTC).Quantity("0.00125").Price("65000.50").NewClientOrderID("order-1042").Do(ctx)
		if err != nil {
			return "", err
		}
		return string(order.Status), nil
	}
}

func stripeCall(client *http.Client) call {
	c := stripe.NewClient(apiKey, stripe.WithBackends(stripe.NewBackendsWithConfig(&stripe.BackendConfig{HTTPClient: client, URL: new(memoryURL)})))
	mode, currency := "payment", "usd"
	return func(ctx context.Context) (string, error) {
		session, err := c.V1CheckoutSessions.Create(ctx, &stripe.CheckoutSessionCreateParams{
			Mode: &mode, Currency: &currency, ClientReferenceID: &description, SuccessURL: &returnURL, CancelURL: &cancelURL,
		})
		if err != nil {
			return "", err
		}
		return string(session.Status), nil
	}
}

func BenchmarkCall(b *testing.B) {
	for _, side := range []struct {
		name, reply, status string
		open                func(*http.Client) call
	}{
		{"countersign", sessionJSON, "open", func(c *http.Client) call { return countersignCall(newCXPay(b, memoryURL, cxpay.WithHTTPClient(c))) }},
		{"go-binance", binanceJSON, "NEW", binanceCall},
		{"stripe-go", stripeJSON, "open", stripeCall},
		{"bare", sessionJSON, "open", func(c *http.Client) call { return bareCall(c, memoryURL) }},
		{"bare-with-headers", sessionJSON, "open", func(c *http.Client) call {
			return bareCall(&http.Client{Transport: withHeaders{c.Transport}}, memoryURL)
		}},
	} {
		b.Run(side.name, func(b *testing.B) {
			transport := answering([]byte(side.reply))
			call, ctx := side.open(&http.Client{Transport: transport}), context.Background()
			defer measure(b)()
			for b.Loop() {
				if status, err := call(ctx); status != side.status {
					b.Fatal(status, err)
				}
			}
			require.InDelta(b, 220, len(side.reply), 5)
			b.ReportMetric(float64(transport.sent), "sent-B")
		})
	}
}
