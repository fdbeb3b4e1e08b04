package standin

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/countersign/countersign/auth"
	ix "github.com/countersign/countersign/gen/iexexchanger"
	"github.com/countersign/countersign/value"
)

var ixRoutes = []*ix.Route{ixRoute(1, "USDT", "RUB", "80.25"), ixRoute(2, "BTC", "USDT", "65000.50")}

// routeNeedingAccount lets a test see a preflight that finds a field missing.
const routeNeedingAccount = 2

func ixRoute(id int64, from, to, rate string) *ix.Route {
	return &ix.Route{
		ID: id, Name: from + " to " + to, IsEnabled: new(true), From: ix.Currency{ID: 2*id - 1, Code: from}, To: ix.Currency{ID: 2 * id, Code: to},
		Rate: ix.RouteRate{Type: "fixed", Course: value.NewDecimalString(decimal.RequireFromString(rate))},
	}
}

type ixState struct {
	orders  []*ix.Order
	byID    map[string]*ix.Order // by each of its three ids
	uploads map[string]*ix.UploadIntent
}

func (s *ixState) handlers() map[string]Handler {
	return map[string]Handler{
		"ListRoutes":  func(c *Call) (Answer, error) { return ixPage(c, ixRoutes), nil },
		"CreateQuote": withBody(quote), "PreflightOrder": withBody(preflight), "CreateOrder": withBody(s.create),
		"GetOrder": s.get, "GetListedOrder": s.get, "GetOrderStatus": s.status, "ListOrders": s.list,
		"ConfirmOrder": withBody(s.confirm), "CancelOrder": s.cancel, "DeleteOrder": s.cancel,
		"CreateUploadIntent": withBody(s.intend), "GetUploadIntent": s.getUpload, "CommitUpload": s.commit,
	}
}

// price reads the members that a quote, a preflight and an order share.
// It takes any route, at the first one's rate, so that a program can keep its real ids.
func price(c *Call, body *ix.OrderRequest) (*ix.QuoteResult, error) {
	id := orZero(cmp.Or(body.RouteID, body.DirectionID))
	paired := body.From != nil && body.To != nil || cmp.Or(body.FromCurrencyID, body.IncomePaymentSystem) != nil && cmp.Or(body.ToCurrencyID, body.OutcomePaymentSystem) != nil
	amount := cmp.Or(body.Amount, body.IncomeAmount)
	switch {
	case id <= 0 && !paired:
		return nil, invalid("route_id", "it or a pair of payment systems is required")
	case !amount.Decimal().IsPositive():
		return nil, invalid("amount", "it is required, and must be positive")
	}
	route := *ixRoutes[0]
	route.ID = cmp.Or(id, route.ID)
	if id == routeNeedingAccount {
		route = *ixRoutes[1]
	}
	rate := ix.QuoteRate{Value: route.Rate.Course, Display: route.Rate.Course.String(), Source: "calculation"}
	receive := value.NewDecimalString(amount.Decimal().Mul(rate.Value.Decimal()))
	return &ix.QuoteResult{
		Quote: ix.Quote{Route: route, Rate: rate, Amounts: ix.Amounts{Give: amount, Receive: receive}},
		Snapshot: &ix.Snapshot{
			Version: "route-snapshot-v1", RouteID: route.ID, Hash: fmt.Sprintf("%x", sha256.Sum256(encode(route))),
			GeneratedAt: value.Time{Time: c.Now}, ExpiresAt: value.Time{Time: c.Now.Add(5 * time.Minute)},
		},
	}, nil
}

func missingFields(priced *ix.QuoteResult, body *ix.OrderRequest) []ix.MissingField {
	if priced.Quote.Route.ID == routeNeedingAccount && body.OutcomeAccount+body.ToRequisite == "" {
		return []ix.MissingField{{Field: "outcome_account", Type: "string", Message: "this route needs the account to pay to"}}
	}
	return []ix.MissingField{}
}

func quote(c *Call, body *ix.OrderRequest) (Answer, error) {
	priced, err := price(c, body)
	return ixAnswer(c, http.StatusOK, "", priced), err
}

func preflight(c *Call, body *ix.OrderRequest) (Answer, error) {
	priced, err := price(c, body)
	if err != nil {
		return Answer{}, err
	}
	missing := missingFields(priced, body)
	return ixAnswer(c, http.StatusOK, "", ix.PreflightWrapper{Preflight: ix.Preflight{
		Allowed: true, CanCreateOrder: len(missing) == 0, MissingFields: missing, Quote: &priced.Quote, Snapshot: priced.Snapshot,
	}}), nil
}

func (s *ixState) create(c *Call, body *ix.OrderRequest) (Answer, error) {
	priced, err := price(c, body)
	if err != nil {
		return Answer{}, err
	}
	if missing := missingFields(priced, body); len(missing) > 0 {
		return Answer{}, invalid(missing[0].Field, missing[0].Message)
	}
	q, n := &priced.Quote, len(s.orders)+1
	o := &ix.Order{
		ID: int64(n), PublicID: strconv.Itoa(1_000_000_000 + n), TrackingID: fmt.Sprintf("TRK%06d", n), Status: ix.OrderStatus{Key: "created"},
		Amounts:    ix.OrderAmounts{Give: q.Amounts.Give, Receive: q.Amounts.Receive, Rate: q.Rate.Value},
		Currencies: ix.OrderCurrencies{From: q.Route.From, To: q.Route.To},
	}
	s.orders, s.byID[strconv.Itoa(n)], s.byID[o.PublicID], s.byID[o.TrackingID] = append(s.orders, o), o, o, o
	return ixAnswer(c, http.StatusCreated, o.TrackingID, ix.OrderWrapper{Order: *o}), nil
}

func (s *ixState) list(c *Call) (Answer, error) {
	all, err := filters[ix.Order]{
		"filter[tracking_id]": is(func(o *ix.Order) string { return o.TrackingID }),
		"filter[status]":      oneOf(func(o *ix.Order) []string { return []string{o.Status.Key} }),
	}.apply(c, s.orders)
	return ixPage(c, all), err
}

func (s *ixState) get(c *Call) (Answer, error) {
	o := s.byID[c.Params["order"]]
	if o == nil {
		return Answer{}, notFound("order")
	}
	return ixAnswer(c, http.StatusOK, o.TrackingID, o), nil
}

func (s *ixState) status(c *Call) (Answer, error) {
	o := s.byID[c.Params["order"]]
	if o == nil {
		return Answer{}, notFound("order")
	}
	return ixAnswer(c, http.StatusOK, o.TrackingID, ix.StatusWrapper{Order: *o, Status: encode(o.Status)}), nil
}

func (s *ixState) move(c *Call, to ix.OrderStatus) (Answer, error) {
	switch o := s.byID[c.Params["order"]]; {
	case o == nil:
		return Answer{}, notFound("order")
	case o.Status.IsFinal:
		return Answer{}, invalid("order", "its status is final")
	default:
		o.Status = to
		return ixAnswer(c, http.StatusOK, o.TrackingID, ix.OrderWrapper{Order: *o}), nil
	}
}

func (s *ixState) confirm(c *Call, body *ix.ConfirmRequest) (Answer, error) {
	if body.Type == ix.ConfirmTypeUnpaid {
		return s.move(c, ix.OrderStatus{Key: "created"})
	}
	return s.move(c, ix.OrderStatus{Key: "paid"})
}

func (s *ixState) cancel(c *Call) (Answer, error) {
	return s.move(c, ix.OrderStatus{Key: "cancelled", IsFinal: true})
}

type ixEvent struct {
	ID        string    `json:"id"`
	Type      string    `json:"type"`
	CreatedAt time.Time `json:"created_at"`
	Data      struct {
		Order struct {
			TrackingID string `json:"tracking_id"`
			Status     string `json:"status"`
		} `json:"order"`
	} `json:"data"`
}

// settle is the operator paying the order out, or rejecting it.
func (s *ixState) settle(id string, succeeds bool, now time.Time) ([]Event, error) {
	o := s.byID[id]
	switch {
	case o == nil:
		return nil, ErrUnknownID
	case o.Status.IsFinal:
		return nil, ErrEnded
	case succeeds:
		o.Status = ix.OrderStatus{Key: "completed", IsFinal: true}
	default:
		o.Status = ix.OrderStatus{Key: "rejected", IsFinal: true, IsProblem: true}
	}
	event := ixEvent{ID: auth.NewID(), Type: "order.status_changed", CreatedAt: now}
	event.Data.Order.TrackingID, event.Data.Order.Status = o.TrackingID, o.Status.Key
	return []Event{{Body: encode(event)}}, nil
}

func (s *ixState) intend(c *Call, body *ix.UploadIntentRequest) (Answer, error) {
	u := &ix.UploadIntent{
		ID: int64(len(s.uploads) + 1), UUID: auth.NewID(), Purpose: body.Purpose, Status: ix.UploadStatusPending,
		AllowedExtensions: body.AllowedExtensions, MaxBytes: orZero(body.MaxBytes),
	}
	s.uploads[u.UUID] = u
	return ixAnswer(c, http.StatusCreated, u.UUID, ix.UploadIntentWrapper{UploadIntent: *u}), nil
}

func (s *ixState) getUpload(c *Call) (Answer, error) {
	u := s.uploads[c.Params["intent"]]
	if u == nil {
		return Answer{}, notFound("upload intent")
	}
	return ixAnswer(c, http.StatusOK, u.UUID, ix.UploadIntentWrapper{UploadIntent: *u}), nil
}

func (s *ixState) commit(c *Call) (Answer, error) {
	switch u, files := s.uploads[c.Params["intent"]], c.Form.File["file"]; {
	case u == nil:
	case u.Status != ix.UploadStatusPending:
		return Answer{}, invalid("intent", "it is single-use")
	case len(files) != 1, u.MaxBytes > 0 && files[0].Size > u.MaxBytes:
		return Answer{}, invalid("file", "it must be one file, within max_bytes")
	default:
		u.Status, u.CommittedAt = ix.UploadStatusCommitted, value.Time{Time: c.Now}
	}
	return s.getUpload(c)
}
