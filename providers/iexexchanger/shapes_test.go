package iexexchanger_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	iex "github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

// bothShapes answers call with a result in the contract's shape, then in the guides', and expects read to find the same in both.
func bothShapes[T any](t *testing.T, operation, contract, guides, want string, call func(*iex.Client) (*T, error), read func(*T) string) {
	t.Helper()
	box := sandbox.Start(t)
	for _, body := range []string{
		`{"state":0,"message":"OK","result":` + contract + `,"meta":{"request_id":"r","timestamp":"2026-01-15T09:00:00+00:00"}}`,
		`{"state":0,"result":` + guides + `}`,
	} {
		box.Script(sandbox.IEXExchanger, operation, sandbox.Reply{Body: body})
		got, err := call(box.IEXExchanger())
		require.NoError(t, err, body)
		assert.Equal(t, want, read(got), body)
	}
}

func words(values ...any) string {
	line := fmt.Sprintln(values...)
	return line[:len(line)-1]
}

var (
	route  = new(int64(25))
	amount = iex.MustDecimal("131072.01")
)

func TestQuote(t *testing.T) {
	bothShapes(t, "CreateQuote",
		`{"quote":{"route":{"id":25,"features":[]},"amounts":{"give":"131072.01","receive":"0.000000000000000001"},"components":[],
			"rate":{"display":"1 = 80.25","value":"80.250","source":"calculation","selected":"fixed","modes":[]},"adjustments":{"selected_fees":[]},"promo":[]}}`,
		`{"quote":{"route_id":25,"amount":"131072.01","receive_amount":"0.000000000000000001","rate":"80.250","type_rate":"fixed"}}`,
		"25 131072.01 0.000000000000000001 80.250 fixed",
		func(c *iex.Client) (*iex.QuoteResult, error) {
			return c.CreateQuote(t.Context(), iex.QuoteRequest{RouteID: route, Amount: amount})
		},
		func(r *iex.QuoteResult) string {
			q := r.Quote
			return words(q.Route.ID, q.Amounts.Give, q.Amounts.Receive, q.Rate.Value, *q.Rate.Selected)
		})
}

func TestPreflight(t *testing.T) {
	call := func(c *iex.Client) (*iex.Preflight, error) {
		return c.PreflightOrder(t.Context(), iex.PreflightRequest{RouteID: route, Amount: amount})
	}
	bothShapes(t, "PreflightOrder",
		`{"preflight":{"allowed":false,"can_create_order":false,"missing_fields":[{"field":"outcome_account","type":"currency","message":"Card"}]}}`,
		`{"can_create_order":false,"missing_fields":[{"name":"outcome_account","label":"Card"}]}`,
		"false outcome_account Card", call,
		func(p *iex.Preflight) string {
			return words(p.CanCreateOrder, p.MissingFields[0].Field, p.MissingFields[0].Message)
		})
	bothShapes(t, "PreflightOrder", `{"preflight":{"allowed":true,"can_create_order":true,"missing_fields":[]}}`, `{"can_create_order":true}`,
		"true true 0", call, func(p *iex.Preflight) string { return words(p.Allowed, p.CanCreateOrder, len(p.MissingFields)) })
}

func TestOrder(t *testing.T) {
	bothShapes(t, "CreateOrder",
		`{"order":{"id":9,"public_id":"P9","tracking_id":"T9","status":{"id":1,"key":"created"},"amounts":{"give":"100","receive":"8025.00","rate":null},"flags":[]}}`,
		`{"order":{"id":9,"public_id":"P9","tracking_id":"T9","status":"created","amount":"100","receive_amount":"8025.00"}}`,
		"9 P9 T9 created 100 8025.00",
		func(c *iex.Client) (*iex.Order, error) {
			return c.CreateOrder(t.Context(), iex.OrderRequest{RouteID: route, Amount: amount})
		},
		func(o *iex.Order) string {
			return words(o.ID, o.PublicID, o.TrackingID, o.Status.Key, o.Amounts.Give, o.Amounts.Receive)
		})

	const status = `"status":{"id":4,"key":"completed","name":"Done","is_final":true}`
	for _, contract := range []string{`{"order":{"tracking_id":"T9",` + status + `},"status":[]}`, `{"order":{"tracking_id":"T9"},` + status + `}`} {
		bothShapes(t, "GetOrderStatus", contract, `{"order":{"is_final":true,"status_label":"Done","tracking_id":"T9","status":"completed"}}`,
			"T9 completed Done true",
			func(c *iex.Client) (*iex.Order, error) { return c.GetOrderStatus(t.Context(), "T9") },
			func(o *iex.Order) string { return words(o.TrackingID, o.Status.Key, o.Status.Name, o.Status.IsFinal) })
	}
}

func TestCatalogue(t *testing.T) {
	bothShapes(t, "ListRoutes",
		`[{"id":25,"status":1,"from":{"code":"USDT","network":"TRC20"},"to":{"code":"RUB","network":null},"rate":{"type":"fixed","course":"80.25","modes":[]},
			"limits":{"min_give":"10","max_give":"5000","min_receive":null},"sorting":[]}]`,
		`[{"id":25,"from":{"currency_code":"USDT","network":"TRC20"},"to":{"currency_code":"RUB"},"rate":"80.25","limits":{"min":"10","max":"5000"}}]`,
		"USDT TRC20 RUB 80.25 10 5000",
		func(c *iex.Client) (*iex.Page[iex.Route], error) { return c.ListRoutes(t.Context(), nil) },
		func(p *iex.Page[iex.Route]) string {
			r := p.Items[0]
			return words(r.From.Code, r.From.Network, r.To.Code, r.Rate.Course, r.Limits.MinGive, r.Limits.MaxGive)
		})
	bothShapes(t, "ListPaymentSystems",
		`[{"id":1,"payment":{"id":2,"name":"Tether"},"currency":{"code":"USDT"},"codes":{"network_in":"TRC20"},"network":{"code":"TRC20"}}]`,
		`[{"id":1,"currency_code":"USDT","network":"TRC20","payment":"Tether","side":"give"}]`,
		"Tether USDT TRC20",
		func(c *iex.Client) (*iex.Page[iex.PaymentSystem], error) {
			return c.ListPaymentSystems(t.Context(), nil)
		},
		func(p *iex.Page[iex.PaymentSystem]) string {
			s := p.Items[0]
			assert.Contains(t, string(s.Network), `"TRC20"`)
			return words(s.Payment.Name, s.Currency.Code, "TRC20")
		})
	const capabilities = `"route_id":25,"actions":{"quote":true},"amounts":{"min":"10"},"fields":[{"name":"email","required":true}]`
	bothShapes(t, "GetRouteCapabilities", `{"capabilities":{"version":"route-capabilities-v1","status":[],`+capabilities+`}}`,
		`{"available":true,"rate_modes":["fixed"],`+capabilities+`}`, "25 true 10 email",
		func(c *iex.Client) (*iex.Capabilities, error) { return c.GetRouteCapabilities(t.Context(), 25) },
		func(c *iex.Capabilities) string {
			return words(c.RouteID, *c.Actions.Quote, c.Amounts.Min, c.Fields[0].Name)
		})
}

func TestHealthAndDelivery(t *testing.T) {
	bothShapes(t, "GetHealth",
		`{"health":{"status":"ok","client":{"status":"active"},"token":null,"quota":{"day":{"limit":100,"used":1,"remaining":99},"month":{"remaining":999}}}}`,
		`{"client":{"status":"active","api_access":true},"token":{"hmac_required":true},"limits":{"daily_remaining":99,"monthly_remaining":999}}`,
		"active 99 999",
		func(c *iex.Client) (*iex.Health, error) { return c.GetHealth(t.Context()) },
		func(h *iex.Health) string {
			return words(h.Client.Status, *h.Quota.Day.Remaining, *h.Quota.Month.Remaining)
		})
	bothShapes(t, "GetWebhookDelivery", `{"delivery":{"id":"d","status":"retrying","attempt":2,"error":[]}}`,
		`{"delivery":{"id":"d","status":"retrying","attempt":"2"}}`, "retrying 2",
		func(c *iex.Client) (*iex.WebhookDelivery, error) { return c.GetWebhookDelivery(t.Context(), "d") },
		func(d *iex.WebhookDelivery) string { return words(d.Status, d.Attempt) })
}

func TestAThirdShapeIsAnErrorNotAZero(t *testing.T) {
	box := sandbox.Start(t)
	for _, body := range []string{
		`{"type":"quote","attributes":{"rate":"80"}}`, `{"state":0,"result":null}`, `{"state":0,"result":[]}`,
		`{"state":0,"result":{"data":{"rate":"80"}}}`, `{"state":0,"result":{"quote":{"price":"80"},"order":{"tracking_id":"T9"}}}`,
	} {
		box.Script(sandbox.IEXExchanger, "CreateQuote", sandbox.Reply{Body: body})
		box.Script(sandbox.IEXExchanger, "PreflightOrder", sandbox.Reply{Body: body})
		box.Script(sandbox.IEXExchanger, "GetOrderStatus", sandbox.Reply{Body: body})
		_, err := box.IEXExchanger().CreateQuote(t.Context(), iex.QuoteRequest{RouteID: route, Amount: amount})
		require.ErrorIs(t, err, auth.ErrUndecodable, body)
		_, err = box.IEXExchanger().PreflightOrder(t.Context(), iex.PreflightRequest{RouteID: route, Amount: amount})
		require.ErrorIs(t, err, auth.ErrUndecodable, body)
		_, err = box.IEXExchanger().GetOrderStatus(t.Context(), "T9")
		require.ErrorIs(t, err, auth.ErrUndecodable, body)
	}
}

func TestTheStatusBesideAnOrderSaysThatItIsFinal(t *testing.T) {
	box := sandbox.Start(t)
	for body, want := range map[string]string{
		`{"status":{"key":"rejected","is_final":true},"order":{"id":1,"status":"rejected"}}`: "rejected true",
		`{"status":{"key":"rejected","is_final":true},"order":{"id":1,"status":"paid"}}`:     "paid false",
		`{"status":"paid","order":{"id":1}}`:                                                 "paid false",
		`{"status":[1],"order":{"id":1,"status":"paid"}}`:                                    "paid false",
	} {
		box.Script(sandbox.IEXExchanger, "GetOrderStatus", sandbox.Reply{Body: `{"state":0,"result":` + body + `}`})
		order, err := box.IEXExchanger().GetOrderStatus(t.Context(), "T9")
		require.NoError(t, err, body)
		assert.Equal(t, want, words(order.Status.Key, order.Status.IsFinal), body)
	}
}

// The contract leaves these members open, so a server may fill them in ways that the provider's own types do not foresee.
func TestWhatTheContractAllowsCostsOneMember(t *testing.T) {
	box := sandbox.Start(t)
	client, reply := box.IEXExchanger(), new(auth.Reply)
	script := func(operation, result string) {
		box.Script(sandbox.IEXExchanger, operation, sandbox.Reply{Body: `{"state":0,"result":` + result + `}`})
	}

	script("ListRoutes", `[{"id":1,"rate":{"course":"80.2"}},{"id":2,"rate":{"course":"1 USDT = 80.25 RUB"}}]`)
	routes, err := client.ListRoutes(t.Context(), nil, iex.WithReply(reply))
	require.NoError(t, err)
	assert.Equal(t, "80.2 2 false", words(routes.Items[0].Rate.Course, routes.Items[1].ID, routes.Items[1].Rate.Course.IsSet()))
	assert.Equal(t, []auth.Mismatch{{Path: "1.rate.course", Got: "a string", Want: "a decimal number"}}, reply.Mismatches)

	script("ListRoutes", `[{"id":1,"rate":{"course":[]}}],"meta":{"pagination":{"total":"many","has_more":true}}`)
	routes, err = client.ListRoutes(t.Context(), nil, iex.WithReply(reply))
	require.NoError(t, err)
	require.Len(t, reply.Mismatches, 2)
	assert.Equal(t, "pagination.total true", words(reply.Mismatches[1].Path, *routes.Pagination.HasMore))

	script("GetOrderActions", `{"actions":{"allowed_actions":{"cancel":true}}}`)
	actions, err := client.GetOrderActions(t.Context(), "T9", iex.WithReply(reply))
	require.NoError(t, err)
	assert.Empty(t, actions.AllowedActions, "an entry of zeros would say that it is forbidden")
	assert.Equal(t, []auth.Mismatch{{Path: "allowed_actions.cancel", Got: "a boolean", Want: "an object"}}, reply.Mismatches)

	script("CreateQuote", `{"quote":{"amounts":{"give":"1","receive":"2"},"rate":{"value":"2","modes":{"fixed":"2.0"}}}}`)
	quote, err := client.CreateQuote(t.Context(), iex.QuoteRequest{RouteID: route, Amount: amount}, iex.WithReply(reply))
	require.NoError(t, err)
	assert.Equal(t, "2 2", words(quote.Quote.Amounts.Receive, quote.Quote.Rate.Value))
	assert.Equal(t, []auth.Mismatch{{Path: "quote.rate.modes.fixed", Got: "a string", Want: "an object"}}, reply.Mismatches)
}
