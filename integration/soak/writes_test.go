package soak_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

// tagFormat makes the text by which the ledger shows whose write it was. It is long enough for a clientId.
const tagFormat = "soak-%027d"

// The rows of the report.
const (
	safe     = "safe"
	keyed    = "keyed"
	lookedUp = "once, looked up"
	once     = "once"
)

// A write can be made through its typed client, or from its parts by any other.
type write struct {
	provider       sandbox.Provider
	operation, row string
	method, target string
	body           []byte
	typed          func(context.Context) error
}

// A kind makes a write with a tag. Those that act on a trade take the tag of one that is open.
type kind struct {
	onTrade bool
	make    func(tag string) write
}

func newKind[Body, Result any](w write, body func(tag string) Body, call func(context.Context, Body, ...cxpay.CallOption) (Result, error)) kind {
	return kind{make: func(tag string) write {
		w, value := w, body(tag)
		w.method = http.MethodPost
		w.typed = func(ctx context.Context) error { _, err := call(ctx, value); return err }
		var err error
		if w.body, err = json.Marshal(value); err != nil {
			panic(err)
		}
		return w
	}}
}

func bodiless(operation, method, action string, call func(context.Context, string, ...cxpay.CallOption) (*wundertrading.ActionResult, error)) kind {
	return kind{onTrade: true, make: func(tag string) write {
		return write{
			provider: sandbox.WunderTrading, operation: operation, row: once, method: method, target: fmt.Sprintf("/open_api/strategies/%s/%s", tag, action),
			typed: func(ctx context.Context) error { _, err := call(ctx, tag); return err },
		}
	}}
}

// kinds returns the writes of each provider. The clients have the default retries and budget, and the sandbox's short waits.
func kinds(box *sandbox.Server, timeout time.Duration) [][]kind {
	quick := cxpay.WithPolicy(func(p *auth.Policy) { p.AttemptTimeout = timeout })
	iex, honey, cx, wunder, yandex := box.IEXExchanger(quick), box.HoneyMoney(quick), box.CXPay(quick), box.WunderTrading(quick), box.YandexRouting(quick)
	money := honeymoney.MustDecimal("131072.01")
	return [][]kind{{
		newKind(write{provider: sandbox.IEXExchanger, operation: "CreateOrder", row: keyed, target: "/private/exchange/orders"},
			func(tag string) iexexchanger.OrderRequest {
				return iexexchanger.OrderRequest{RouteID: new(int64(1)), Amount: iexexchanger.MustDecimal("100"), PromoCode: &tag}
			}, iex.CreateOrder),
	}, {
		newKind(write{provider: sandbox.CXPay, operation: "CreateCheckoutSession", row: keyed, target: "/checkout-sessions"},
			func(tag string) cxpay.CheckoutSessionRequest {
				return cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 5000, Currency: "USD", Description: &tag}
			}, cx.CreateCheckoutSession),
	}, {
		newKind(write{provider: sandbox.HoneyMoney, operation: "CreateCardPayIn", row: lookedUp, target: "/v2/merchant/transactions"},
			func(tag string) honeymoney.PayInRequest {
				return honeymoney.PayInRequest{ExtID: tag, Currency: "RUB", Amount: money}
			}, honey.CreateCardPayIn),
		newKind(write{provider: sandbox.HoneyMoney, operation: "CreatePayout", row: lookedUp, target: "/v2/merchant/transactions/withdrawal"},
			func(tag string) honeymoney.PayoutRequest {
				return honeymoney.PayoutRequest{ExtID: tag, Currency: "RUB", Amount: money, CardNumber: "4111111111111111"}
			}, honey.CreatePayout),
	}, {
		newKind(write{provider: sandbox.WunderTrading, operation: "CreateTrade", row: lookedUp, target: "/open_api/strategies/trade"},
			func(tag string) wundertrading.TradeRequest {
				return wundertrading.TradeRequest{
					ClientID: &tag, ExchangeCode: "BINANCE", PairCode: "BTCUSDT", ProfilesCodes: []string{"sandbox-paper"}, Side: wundertrading.SideLong,
					OrderType: wundertrading.OrderTypeMarket, AmountPerTrade: money, AmountPerTradeType: wundertrading.AmountTypeQuote,
				}
			}, wunder.CreateTrade),
		bodiless("EnterStrategy", http.MethodPut, "market_enter", wunder.EnterStrategy),
		bodiless("CloseStrategy", http.MethodDelete, "market_close", wunder.CloseStrategy),
	}, {
		newKind(write{provider: sandbox.YandexRouting, operation: "AddSVRPTask", row: once, target: "/vrs/api/v1/add/svrp"},
			func(tag string) yandexrouting.SVRPTask {
				id := yandexrouting.IntID(1)
				return yandexrouting.SVRPTask{
					Depot: yandexrouting.PlanDepot{ID: yandexrouting.StringID(tag)}, Vehicle: yandexrouting.Vehicle{ID: id},
					Locations: []yandexrouting.Location{{ID: id}}, Options: yandexrouting.PlanOptions{TimeZone: yandexrouting.ZoneOffset(3)},
				}
			}, func(ctx context.Context, task yandexrouting.SVRPTask, _ ...cxpay.CallOption) (*yandexrouting.TaskInfo, error) {
				return yandex.AddSVRPTask(ctx, nil, task)
			}),
		newKind(write{provider: sandbox.YandexRouting, operation: "UpsertDepots", row: safe, target: "/api/v1/companies/1/depots-batch"},
			func(tag string) []yandexrouting.DepotUpsert {
				return []yandexrouting.DepotUpsert{{Number: tag, Address: new("Moscow"), Lat: new(55.7), Lon: new(37.6)}}
			}, func(ctx context.Context, depots []yandexrouting.DepotUpsert, _ ...cxpay.CallOption) (*yandexrouting.BatchResult, error) {
				return yandex.UpsertDepots(ctx, 1, depots)
			}),
	}}
}
