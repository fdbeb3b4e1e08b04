package standin

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
	ya "github.com/countersign/countersign/gen/yandexrouting"
	"github.com/countersign/countersign/internal/contract"
)

// yaMembers has values that the provider's documents show, and leaves out those of which they show none.
var yaMembers = contract.Members{
	"TokenCheck.message": `"OK"`, "ImportJob.status": `"SUCCESS"`, "CalendarStatus.status": `"queued"`, "Polygon.type": `"Polygon"`,
	"date": `"2026-01-15"`, "time_interval": `"10:00-14:00"`, "time_zone": `"Europe/Moscow"`, "routing_mode": `"driving"`,
	"MissedWindow.how": `"EARLY"`, "Violation.type": `"FAILED_DELIVERY_DEADLINE"`, "Node.type": `"location"`, "NodeValue.type": `"delivery"`,
	"Order.type": `"order"`, "payment_type": `"cash"`, "payment_status": `"paid"`, "StatusComment.status": `"new"`, "order_status": `"new"`,
	"RouteNode.type": `"order"`, "RouteNode.types": `["order"]`, "PlanningArea.type": `"depot"`, "RelatedOrder.action": `"delivery"`,
	"Notification.type": `"before_arrival"`, "HistoryItem.event": "", "initiator": "", "crossdock_mode": "", "Volume.type": "",
}

func init() { register(yandexRouting) }

func yandexRouting() *StandIn {
	planner := &planner{tasks: map[string]*task{}, imports: map[string]*ya.ImportJob{}}
	fleet := &fleet{depots: map[string][]*ya.Depot{}, byNumber: map[[2]string]*ya.Depot{}, tracks: map[string][]ya.TrackPoint{}}
	s := &StandIn{
		Scheme: auth.YandexRouting(), Prefixes: []string{"/vrs", "/api/v1", "/api/v2"},
		Key: "sandbox-yandexrouting-key", Secret: "73616e64626f782d7365637265742121", More: map[string]string{"OAUTH_TOKEN": "sandbox-yandexrouting-token"},
		Members: yaMembers, PageParam: "page",
		Refuse: refuseYandex, Settle: planner.settle,
		Handlers: map[string]Handler{
			"AddMVRPTask": withBody(planner.add), "AddCompanyMVRPTask": withBody(planner.add), "AddSVRPTask": withBody(planner.addSingle),
			"GetMVRPResult": planner.poll, "GetCompanyMVRPResult": planner.poll, "GetSVRPResult": planner.poll,
			"ImportRoutes": planner.startImport, "GetImportJob": planner.pollImport,
			"UpsertDepots": withBody(fleet.upsertDepots), "CreateDepot": withBody(fleet.createDepot), "ListDepots": fleet.listDepots,
			"PushPositions": withBody(fleet.push), "ListCourierPositions": fleet.track,
		},
	}
	s.Admits = func(c *Call) bool {
		header := c.Request.Header.Get("Authorization")
		if c.Operation != nil && c.Operation.Security == "oauth" || c.Operation == nil && header != "" {
			return header == "OAuth "+s.More["OAUTH_TOKEN"]
		}
		return c.Query.Get("apikey") == s.Key
	}
	return s
}

func refuseYandex(c *Call, r *Refusal) Answer {
	if strings.HasPrefix(c.Request.URL.Path, "/vrs/") {
		return answer(r.status(http.StatusBadRequest), "", ya.ErrorReply{Error: &ya.Failure{Message: r.Error(), IncidentID: c.RequestID}})
	}
	return answer(r.status(http.StatusUnprocessableEntity), "", ya.ErrorReply{Message: r.Error(), IncidentID: c.RequestID})
}

// A fleet is the state of monitoring.
type fleet struct {
	depots   map[string][]*ya.Depot     // by company
	byNumber map[[2]string]*ya.Depot    // by company and number
	tracks   map[string][]ya.TrackPoint // by route
}

func (f *fleet) upsertDepots(c *Call, body *[]ya.DepotUpsert) (Answer, error) {
	company := c.Params["company_id"]
	for _, d := range *body {
		if f.byNumber[[2]string{company, d.Number}] == nil && (d.Address == nil || d.Lat == nil || d.Lon == nil) {
			return Answer{}, invalid("address", "a new depot needs it, lat and lon")
		}
	}
	var result ya.BatchResult
	for _, d := range *body {
		key := [2]string{company, d.Number}
		if f.byNumber[key] == nil {
			f.byNumber[key] = &ya.Depot{ID: int64(len(f.byNumber) + 1), Number: d.Number}
			f.depots[company] = append(f.depots[company], f.byNumber[key])
			result.Inserted++
		} else {
			result.Updated++
		}
		depot := f.byNumber[key]
		depot.Address, depot.Name, depot.TimeInterval = *cmp.Or(d.Address, &depot.Address), *cmp.Or(d.Name, &depot.Name), *cmp.Or(d.TimeInterval, &depot.TimeInterval)
		depot.Lat, depot.Lon, depot.TimeZone = *cmp.Or(d.Lat, &depot.Lat), *cmp.Or(d.Lon, &depot.Lon), *cmp.Or(d.TimeZone, &depot.TimeZone)
	}
	return answer(http.StatusOK, "", result), nil
}

func (f *fleet) createDepot(c *Call, body *ya.DepotUpsert) (Answer, error) {
	key := [2]string{c.Params["company_id"], body.Number}
	if f.byNumber[key] != nil {
		return Answer{}, invalid("number", "a depot has it already")
	}
	_, err := f.upsertDepots(c, &[]ya.DepotUpsert{*body})
	return answer(http.StatusOK, body.Number, f.byNumber[key]), err
}

func (f *fleet) listDepots(c *Call) (Answer, error) {
	all, _ := filters[ya.Depot]{"number": is(func(d *ya.Depot) string { return d.Number })}.apply(c, f.depots[c.Params["company_id"]])
	items, _ := page(all, c.number("page", 1), 1000)
	return answer(http.StatusOK, "", items), nil
}

func (f *fleet) push(c *Call, body *ya.PositionBatch) (Answer, error) {
	route := c.Params["route_id"]
	for _, p := range body.Positions {
		f.tracks[route] = append(f.tracks[route], ya.TrackPoint{Lat: p.Point.Lat, Lon: p.Point.Lon, Timestamp: float64(p.Timestamp), ServerTimestamp: unix(c.Now)})
	}
	return Answer{Status: http.StatusOK, Body: []byte("{}"), ID: route}, nil
}

func (f *fleet) track(c *Call) (Answer, error) {
	from := c.number("from", 0)
	to := c.number("to", from+2*60*60)
	points := append([]ya.TrackPoint{}, f.tracks[c.Params["route_id"]]...)
	return answer(http.StatusOK, "", slices.DeleteFunc(points, func(p ya.TrackPoint) bool { return p.Timestamp < float64(from) || p.Timestamp > float64(to) })), nil
}
