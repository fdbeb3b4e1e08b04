package standin

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	ix "github.com/countersign/countersign/gen/iexexchanger"
	"github.com/countersign/countersign/value"
)

var (
	ixRoutes = []*ix.Route{
		ixRoute(1, "80.25", ixCurrency(1, "USDT", "USDTTRC20", "Tether", "TRC20"), ixCurrency(2, "RUB", "SBERRUB", "Sberbank", "")),
		ixRoute(2, "65000.50", ixCurrency(3, "BTC", "BTC", "Bitcoin", ""), ixCurrency(4, "USDT", "USDTERC20", "Tether", "ERC20")),
	}
	ixSystems = paymentSystems()
)

// routeNeedingAccount lets a test see a preflight that finds a field missing.
const routeNeedingAccount = 2

func ixCurrency(id int64, code, letterCode, payment, network string) ix.Currency {
	return ix.Currency{ID: id, Code: code, SmallCode: code, Designation: letterCode, Payment: payment, Network: network}
}

func ixRoute(id int64, rate string, from, to ix.Currency) *ix.Route {
	return &ix.Route{
		ID: id, Name: from.Code + " to " + to.Code, IsEnabled: new(true), From: from, To: to,
		Rate: ix.RouteRate{Type: "fixed", Course: value.NewDecimalString(decimal.RequireFromString(rate))},
	}
}

// paymentSystems returns the two ends of each route.
func paymentSystems() (all []*ix.PaymentSystem) {
	for _, r := range ixRoutes {
		give, receive := paymentSystem(r.From), paymentSystem(r.To)
		give.Capabilities.CanGive, give.Routes.GiveTo = true, []ix.RouteRef{{RouteID: r.ID, CurrencyID: r.To.ID}}
		receive.Capabilities.CanReceive, receive.Routes.ReceiveFrom = true, []ix.RouteRef{{RouteID: r.ID, CurrencyID: r.From.ID}}
		all = append(all, give, receive)
	}
	return all
}

func paymentSystem(c ix.Currency) *ix.PaymentSystem {
	return &ix.PaymentSystem{
		ID: c.ID, Type: "payment_system", Name: c.Payment + " " + c.Code, Capabilities: &ix.PaymentCapabilities{},
		Payment: ix.Payment{ID: c.ID, Name: c.Payment}, Currency: ix.PaymentCurrency{ID: c.ID, Code: c.Code},
		Codes: ix.PaymentCodes{Letter: c.Designation, Short: c.SmallCode, NetworkIn: c.Network, NetworkOut: c.Network},
	}
}

// codesOf returns the names by which a request may mean a currency.
func codesOf(c *ix.Currency) []string { return []string{c.Code, c.Designation} }

var ixRouteFilters = filters[ix.Route]{
	"filter[id]":               is(func(r *ix.Route) int64 { return r.ID }),
	"filter[from_currency_id]": is(func(r *ix.Route) int64 { return r.From.ID }),
	"filter[to_currency_id]":   is(func(r *ix.Route) int64 { return r.To.ID }),
	"filter[from]":             oneOf(func(r *ix.Route) []string { return codesOf(&r.From) }),
	"filter[to]":               oneOf(func(r *ix.Route) []string { return codesOf(&r.To) }),
	"filter[from_code]":        oneOf(func(r *ix.Route) []string { return codesOf(&r.From) }),
	"filter[to_code]":          oneOf(func(r *ix.Route) []string { return codesOf(&r.To) }),
	"filter[status]":           is(func(*ix.Route) string { return "active" }),
}

var ixSystemFilters = filters[ix.PaymentSystem]{
	"filter[id]":               is(func(p *ix.PaymentSystem) int64 { return p.ID }),
	"filter[payment_id]":       is(func(p *ix.PaymentSystem) int64 { return p.Payment.ID }),
	"filter[code_currency_id]": is(func(p *ix.PaymentSystem) int64 { return p.Currency.ID }),
	"filter[payment]":          is(func(p *ix.PaymentSystem) string { return p.Payment.Name }),
	"filter[currency_code]":    is(func(p *ix.PaymentSystem) string { return p.Currency.Code }),
	"filter[letter_code]":      is(func(p *ix.PaymentSystem) string { return p.Codes.Letter }),
	"filter[short_code]":       is(func(p *ix.PaymentSystem) string { return p.Codes.Short }),
	"filter[network]":          is(func(p *ix.PaymentSystem) string { return p.Codes.NetworkIn }),
	"filter[from_currency_id]": oneOf(func(p *ix.PaymentSystem) []string { return otherEnds(p.Routes.ReceiveFrom) }),
	"filter[to_currency_id]":   oneOf(func(p *ix.PaymentSystem) []string { return otherEnds(p.Routes.GiveTo) }),
	"filter[side]": oneOf(func(p *ix.PaymentSystem) []string {
		if p.Capabilities.CanGive {
			return []string{"give", "both"}
		}
		return []string{"receive", "both"}
	}),
}

func otherEnds(refs []ix.RouteRef) (ids []string) {
	for _, ref := range refs {
		ids = append(ids, strconv.FormatInt(ref.CurrencyID, 10))
	}
	return ids
}

func listRoutes(c *Call) (Answer, error) {
	return ixList(c, ixRoutes, ixRouteFilters, orders[ix.Route]{"id": by(func(r *ix.Route) int64 { return r.ID })})
}

func listPaymentSystems(c *Call) (Answer, error) {
	return ixList(c, ixSystems, ixSystemFilters, orders[ix.PaymentSystem]{"id": by(func(p *ix.PaymentSystem) int64 { return p.ID })})
}

// A selector names a route by its id, by the ids of its currencies or by their codes, in that order of precedence.
type selector struct {
	id, fromID, toID int64
	from, to         string
}

// route returns nil if no route fits, and an error if the selector names none.
func (s selector) route() (*ix.Route, error) {
	var fits func(*ix.Route) bool
	switch {
	case s.id > 0:
		fits = func(r *ix.Route) bool { return r.ID == s.id }
	case s.fromID != 0 && s.toID != 0:
		fits = func(r *ix.Route) bool { return r.From.ID == s.fromID && r.To.ID == s.toID }
	case s.from != "" && s.to != "":
		fits = func(r *ix.Route) bool { return goesBy(&r.From, s.from) && goesBy(&r.To, s.to) }
	default:
		return nil, invalid("route_id", "it or a pair of payment systems is required")
	}
	if i := slices.IndexFunc(ixRoutes, fits); i >= 0 {
		return ixRoutes[i], nil
	}
	return nil, nil
}

// nameOverruled names as ignored each part of the selector that the route does not fit.
func (s selector) nameOverruled(c *Call, r *ix.Route) {
	for name, overruled := range map[string]bool{
		"from_currency_id": s.fromID != 0 && s.fromID != r.From.ID, "from": s.from != "" && !goesBy(&r.From, s.from),
		"to_currency_id": s.toID != 0 && s.toID != r.To.ID, "to": s.to != "" && !goesBy(&r.To, s.to),
	} {
		if overruled {
			c.ignore(name)
		}
	}
}

func goesBy(c *ix.Currency, code string) bool {
	return slices.Contains(codesOf(c), strings.ToUpper(code))
}

// aboutRoute answers a read of the route that the path or the query selects.
func aboutRoute[T any](describe func(*Call, *ix.Route) T) Handler {
	return func(c *Call) (Answer, error) {
		id := func(texts ...string) int64 {
			n, _ := strconv.ParseInt(cmp.Or(texts...), 10, 64) // the spec has checked any that is there
			return n
		}
		s := selector{id: id(c.Params["route"]), fromID: id(c.Params["from"]), toID: id(c.Params["to"])}
		if len(c.Params) == 0 {
			s = selector{id(c.query("route_id"), c.query("direction_id")), id(c.query("from_currency_id")), id(c.query("to_currency_id")), c.query("from"), c.query("to")}
		}
		route, err := s.route()
		if route == nil {
			return Answer{}, cmp.Or(err, notFound("route"))
		}
		s.nameOverruled(c, route)
		return ixAnswer(c, http.StatusOK, "", describe(c, route)), nil
	}
}

func routeDetails(c *Call, r *ix.Route) ix.RouteDetails {
	return ix.RouteDetails{Route: *r, Snapshot: *snapshot(c, r), Contract: ix.RouteContract{AmountSide: "give"}}
}

func routeCapabilities(c *Call, r *ix.Route) ix.CapabilitiesWrapper {
	can := ix.Capabilities{
		Version: "route-capabilities-v1", RouteID: r.ID, Snapshot: snapshot(c, r), Fields: []ix.RouteField{},
		Actions: ix.RouteActions{Quote: new(true), Preflight: new(true), CreateOrder: new(true)},
	}
	if r.ID == routeNeedingAccount {
		can.Fields = append(can.Fields, ix.RouteField{Name: "outcome_account", Required: new(true)})
	}
	return ix.CapabilitiesWrapper{Capabilities: can}
}

func snapshot(c *Call, r *ix.Route) *ix.Snapshot {
	return &ix.Snapshot{
		Version: "route-snapshot-v1", RouteID: r.ID, Hash: fmt.Sprintf("%x", sha256.Sum256(encode(r))),
		GeneratedAt: value.Time{Time: c.Now}, ExpiresAt: value.Time{Time: c.Now.Add(5 * time.Minute)},
	}
}

// price reads the members that a quote, a preflight and an order share.
func price(c *Call, body *ix.OrderRequest) (*ix.QuoteResult, error) {
	s := selector{
		id: orZero(cmp.Or(body.RouteID, body.DirectionID)), from: orZero(body.From), to: orZero(body.To),
		fromID: orZero(cmp.Or(body.FromCurrencyID, body.IncomePaymentSystem)), toID: orZero(cmp.Or(body.ToCurrencyID, body.OutcomePaymentSystem)),
	}
	route, err := s.route()
	amount := cmp.Or(body.Amount, body.IncomeAmount)
	switch {
	case err != nil:
		return nil, err
	case !amount.Decimal().IsPositive():
		return nil, invalid("amount", "it is required, and must be positive")
	case route == nil && s.id <= 0:
		return nil, invalid("route_id", "no route joins that pair: the sandbox has USDT (1) to RUB (2), and BTC (3) to USDT (4)")
	case route == nil: // a program may keep its real route ids, and is told that they select nothing
		paired, _ := selector{fromID: s.fromID, toID: s.toID, from: s.from, to: s.to}.route()
		route = new(*cmp.Or(paired, ixRoutes[0]))
		route.ID = s.id
		c.ignore("route_id")
	}
	s.nameOverruled(c, route)
	rate := ix.QuoteRate{Value: route.Rate.Course, Display: route.Rate.Course.String(), Source: "calculation", Selected: body.TypeRate}
	receive := value.NewDecimalString(amount.Decimal().Mul(rate.Value.Decimal()))
	return &ix.QuoteResult{Quote: ix.Quote{Route: *route, Rate: rate, Amounts: ix.Amounts{Give: amount, Receive: receive}}, Snapshot: snapshot(c, route)}, nil
}
