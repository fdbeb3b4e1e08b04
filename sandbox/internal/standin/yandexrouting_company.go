package standin

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"time"

	ya "github.com/countersign/countersign/gen/yandexrouting"
	"github.com/countersign/countersign/value"
)

// A company holds the records of monitoring, and the rules between them.
type company struct {
	id       int64
	depots   collection[ya.Depot]
	couriers collection[ya.Courier]
	routes   collection[ya.Route]
	orders   collection[ya.Order]
	zones    collection[ya.Zone]

	dependents map[int64]int             // by the id of a depot or a courier its routes, and by that of a route its orders
	stops      map[int64][]*ya.Order     // by route, in the order of delivery
	tracks     map[int64][]ya.TrackPoint // by route
	importing  []*importJob
}

// lastIDs are shared by all companies. Each kind has a range of its own, so that an id of the wrong kind is not found.
type lastIDs struct{ depot, courier, route, order, zone int64 }

var firstIDs = lastIDs{courier: 100_000_000, route: 200_000_000, order: 300_000_000, zone: 400_000_000}

func newCompany(id int64, last *lastIDs) *company {
	co := &company{id: id, dependents: map[int64]int{}, stops: map[int64][]*ya.Order{}, tracks: map[int64][]ya.TrackPoint{}}
	co.depots = collection[ya.Depot]{kind: "depot", lastID: &last.depot, needs: []string{"address", "lat", "lon"}, check: checkDepot}
	co.couriers = collection[ya.Courier]{kind: "courier", lastID: &last.courier, check: co.checkCourier}
	co.routes = collection[ya.Route]{kind: "route", lastID: &last.route, needs: []string{"date"}, check: co.checkRoute, index: co.indexRoute}
	co.orders = collection[ya.Order]{
		kind: "order", lastID: &last.order, needs: []string{"address", "lat", "lon", "time_interval"}, check: co.checkOrder, index: co.indexOrder,
	}
	co.zones = collection[ya.Zone]{kind: "zone", lastID: &last.zone, limit: 500}
	return co
}

func idText(id int64) string { return strconv.FormatInt(id, 10) }

// link sets id to that of the record which a patch names as <kind>_number or else as <kind>_id. A new record must name one.
func link[T any](to *collection[T], patch members, id *int64) error {
	number, field := patch.text(to.kind+"_number"), to.kind+"_id"
	r := to.byID[patch.text(field)]
	switch {
	case number != "":
		r, field = to.byNumber[number], to.kind+"_number"
	case patch[field] == nil && *id != 0:
		return nil
	case patch[field] == nil:
		return invalid(field, "it or "+to.kind+"_number is required")
	}
	if r == nil || r.deleted {
		return invalid(field, "there is no such "+to.kind)
	}
	*id, _ = strconv.ParseInt(r.id, 10, 64) // the collection wrote it
	return nil
}

func checkDepot(_, _ *ya.Depot, patch members, _ time.Time) error {
	if (patch["lat"] == nil) != (patch["lon"] == nil) {
		return invalid("lat", "change it and lon together")
	}
	return nil
}

func (co *company) checkCourier(_, courier *ya.Courier, _ members, _ time.Time) error {
	courier.CompanyID = co.id
	return nil
}

func (co *company) checkRoute(old, route *ya.Route, patch members, _ time.Time) error {
	route.CompanyID = co.id
	if old != nil && old.Date != route.Date && co.dependents[route.ID] > 0 {
		return invalid("date", "it is frozen once the route has orders")
	}
	return cmp.Or(checkDate(route.Date), link(&co.couriers, patch, &route.CourierID), link(&co.depots, patch, &route.DepotID))
}

func checkDate(date string) error {
	if _, err := time.Parse(time.DateOnly, date); err != nil {
		return invalid("date", "it must be YYYY-MM-DD")
	}
	return nil
}

func (co *company) indexRoute(old, route *ya.Route) {
	if old != nil {
		co.dependents[old.CourierID]--
		co.dependents[old.DepotID]--
	}
	if route != nil {
		co.dependents[route.CourierID]++
		co.dependents[route.DepotID]++
	}
}

var interval = regexp.MustCompile(`^((\d+\.)?\d\d?(:\d\d){0,2} ?- ?(\d+\.)?\d\d?(:\d\d){0,2}|\d{4}\S+/\d{4}\S+)$`)

func checkInterval(text string) error {
	if !interval.MatchString(text) {
		return invalid("time_interval", `it must be such as "10:00-14:00", or two ISO 8601 times joined by "/"`)
	}
	return nil
}

func (co *company) checkOrder(old, order *ya.Order, patch members, now time.Time) error {
	order.CompanyID, order.Status = co.id, cmp.Or(order.Status, ya.OrderStatusNew)
	order.Extra = nil // the members that only a request has
	if old == nil || old.Status != order.Status {
		order.StatusLog = append(order.StatusLog, ya.StatusChange{Status: order.Status, Timestamp: unix(now)})
		switch order.Status {
		case ya.OrderStatusConfirmed:
			order.ConfirmedAt = value.Time{Time: now}
		case ya.OrderStatusFinished, ya.OrderStatusPartiallyFinished:
			order.DeliveredAt = value.Time{Time: now}
		}
	}
	return cmp.Or(checkInterval(order.TimeInterval), link(&co.routes, patch, &order.RouteID))
}

func (co *company) indexOrder(old, order *ya.Order) {
	if old != nil && order != nil && old.RouteID == order.RouteID {
		return
	}
	if old != nil {
		co.dependents[old.RouteID]--
		co.stops[old.RouteID] = slices.DeleteFunc(co.stops[old.RouteID], func(o *ya.Order) bool { return o.ID == old.ID })
	}
	if order != nil {
		co.dependents[order.RouteID]++
		co.stops[order.RouteID] = append(co.stops[order.RouteID], order)
	}
}

func (co *company) routeOf(order *ya.Order) *ya.Route {
	return co.routes.byID[idText(order.RouteID)].record
}
