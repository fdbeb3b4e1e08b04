package sandbox_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	ya "github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

const company, monday, tuesday = 7, "2030-04-15", "2030-04-16"

func orderNumbers(t *testing.T, client *ya.Client, params ya.ListOrdersParams) []string {
	t.Helper()
	return each(must(client.ListOrders(t.Context(), company, &params))(t), func(o ya.Order) string { return o.Number })
}

func newOrder(number, route string) ya.OrderUpsert {
	return ya.OrderUpsert{Number: number, RouteNumber: &route, Address: new("Tverskaya 1"), Lat: new(55.7), Lon: new(37.6), TimeInterval: new("10 - 12")}
}

// fleet makes a depot, a courier, a route for each of two days, and the orders a and b on Monday and c on Tuesday.
func fleet(t *testing.T, client *ya.Client) (*ya.Depot, *ya.Courier, *ya.Route) {
	t.Helper()
	ctx := t.Context()
	depot := must(client.CreateDepot(ctx, company, ya.DepotRequest{Number: "main", Address: "Moscow", Lat: 55.7, Lon: 37.5}))(t)
	courier := must(client.CreateCourier(ctx, company, ya.CourierRequest{Number: "anna", Name: new("Anna")}))(t)
	route := must(client.CreateRoute(ctx, company, ya.RouteRequest{Number: "mon", Date: monday, CourierNumber: new("anna"), DepotID: &depot.ID}))(t)
	must(client.UpsertRoutes(ctx, company, []ya.RouteUpsert{{Number: "tue", Date: new(tuesday), CourierID: &courier.ID, DepotNumber: new("main")}}))(t)
	must(client.UpsertOrders(ctx, company, []ya.OrderUpsert{newOrder("a", "mon"), newOrder("b", "mon"), newOrder("c", "tue")}))(t)
	return depot, courier, route
}

func TestMonitoringRecordsAreListedAndFiltered(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	depot, courier, route := fleet(t, client)
	assert.Equal(t, []int64{courier.ID, depot.ID, company}, []int64{route.CourierID, route.DepotID, route.CompanyID})
	assert.Equal(t, []ya.Courier{*courier}, must(client.ListCouriers(ctx, company, &ya.ListCouriersParams{Number: new("anna")}))(t))
	assert.Empty(t, must(client.ListDepots(ctx, company, &ya.ListDepotsParams{Number: new("other")}))(t))
	assert.Equal(t, []ya.Route{*route}, must(client.ListRoutes(ctx, company, &ya.ListRoutesParams{Date: new(monday), DepotID: &depot.ID}))(t))
	assert.Empty(t, must(client.ListRoutes(ctx, company, &ya.ListRoutesParams{DepotID: &courier.ID}))(t))
	assert.Empty(t, must(client.ListRoutes(ctx, company+1, nil))(t), "another company sees nothing")

	assert.Equal(t, []string{"a", "b", "c"}, orderNumbers(t, client, ya.ListOrdersParams{}))
	assert.Equal(t, []string{"c"}, orderNumbers(t, client, ya.ListOrdersParams{Date: new(tuesday)}))
	assert.Empty(t, orderNumbers(t, client, ya.ListOrdersParams{Number: new("c"), RouteID: &route.ID}))
	assert.Empty(t, orderNumbers(t, client, ya.ListOrdersParams{Types: []ya.NodeKind{ya.NodeKindDepot}}))
	require.ErrorContains(t, failure(client.SetOrderSequence(ctx, company, route.ID, ya.OrderSequence{OrderNumbers: []string{"b", "b"}})), "every order")
	must(client.SetOrderSequence(ctx, company, route.ID, ya.OrderSequence{OrderNumbers: []string{"b", "a"}}))(t)
	assert.Equal(t, []string{"b", "a"}, orderNumbers(t, client, ya.ListOrdersParams{RouteID: &route.ID}))

	many := make([]ya.CourierRequest, 1000)
	for i := range many {
		many[i].Number = fmt.Sprint("c", i)
	}
	must(client.UpsertCouriers(ctx, company, many))(t)
	assert.Len(t, must(clienttest.Collect(client.AllCouriers(ctx, company, nil)))(t), 1001)
}

func TestAChangeKeepsWhatItDoesNotName(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	client := box.YandexRouting()
	depot, _, route := fleet(t, client)
	must(client.UpdateDepot(ctx, company, depot.ID, ya.DepotUpdate{Name: new("Main"), MarkDeliveredRadius: ya.Set(50.0)}))(t)
	depot.Name, depot.Number = "Main", "renamed"
	assert.Equal(t, depot, must(client.UpdateDepot(ctx, company, depot.ID, ya.DepotUpdate{Number: &depot.Number, MarkDeliveredRadius: ya.Null[float64]()}))(t))
	assert.Empty(t, must(client.ListDepots(ctx, company, &ya.ListDepotsParams{Number: new("main")}))(t))

	batch := []ya.OrderUpsert{{Number: "c", RouteID: &route.ID, Amount: ya.MustDecimal("131072.010")}, newOrder("d", "mon"), {Number: "d", Phone: new("+7")}}
	assert.Equal(t, &ya.BatchResult{Inserted: 1, Updated: 2}, must(client.UpsertOrders(ctx, company, batch))(t))
	moved := must(client.ListOrders(ctx, company, &ya.ListOrdersParams{RouteID: &route.ID}))(t)[2]
	assert.Equal(t, "c Tverskaya 1 131072.010 new", fmt.Sprint(moved.Number, " ", moved.Address, " ", moved.Amount, " ", moved.Status))

	must(client.UpdateOrder(ctx, company, moved.ID, ya.OrderUpdate{Status: new(ya.OrderStatusConfirmed)}))(t)
	require.NoError(t, box.Complete(ctx, sandbox.YandexRouting, fmt.Sprint(moved.ID)))
	log := must(client.GetOrder(ctx, company, moved.ID))(t).StatusLog
	assert.Equal(t, []ya.OrderStatus{"new", "confirmed", "finished"}, each(log, func(s ya.StatusChange) ya.OrderStatus { return s.Status }))
	assert.Equal(t, "Anna", must(client.GetOrderInfo(ctx, company, moved.ID))(t).Courier.Name)
}

func TestMonitoringRefusesWhatIsWrong(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	depot, courier, route := fleet(t, client)
	late := newOrder("e", "mon")
	late.TimeInterval = new("noon")
	for want, err := range map[string]error{
		"number: another courier has it":           failure(client.CreateCourier(ctx, company, ya.CourierRequest{Number: "anna"})),
		"number: another route has it":             failure(client.UpdateRoute(ctx, company, route.ID, ya.RouteUpdate{Number: new("tue")})),
		"1: route_number: there is no such route":  failure(client.UpsertOrders(ctx, company, []ya.OrderUpsert{newOrder("d", "mon"), newOrder("e", "wed")})),
		"address: a new order needs it":            failure(client.UpsertOrders(ctx, company, []ya.OrderUpsert{{Number: "e"}})),
		"time_interval: it must be":                failure(client.UpsertOrders(ctx, company, []ya.OrderUpsert{late})),
		"courier_id: it or courier_number":         failure(client.CreateRoute(ctx, company, ya.RouteRequest{Number: "wed", Date: monday, DepotID: &depot.ID})),
		"date: it must be YYYY-MM-DD":              failure(client.CreateRoute(ctx, company, ya.RouteRequest{Number: "wed", Date: "15.04.2030"})),
		"date: it is frozen":                       failure(client.UpdateRoute(ctx, company, route.ID, ya.RouteUpdate{Date: new(tuesday)})),
		"lat: change it and lon together":          failure(client.UpdateDepot(ctx, company, depot.ID, ya.DepotUpdate{Lat: new(1.0)})),
		"route is in use, and a delete does not":   failure(client.DeleteRoute(ctx, company, route.ID)),
		"courier is in use, and a delete does not": failure(client.DeleteCourier(ctx, company, courier.ID, nil)),
	} {
		require.ErrorIs(t, err, auth.ErrValidation, want)
		require.ErrorContains(t, err, want)
	}
	assert.Equal(t, []string{"a", "b", "c"}, orderNumbers(t, client, ya.ListOrdersParams{}), "a refused batch stores nothing")

	for i, err := range []error{
		failure(client.GetCourier(ctx, company, depot.ID)), failure(client.GetRoute(ctx, company+1, route.ID)), failure(client.GetOrder(ctx, company, 1)),
		failure(client.UpdateDepot(ctx, company, 404, ya.DepotUpdate{})), failure(client.DeleteOrder(ctx, company, 404)), failure(client.GetZone(ctx, company, "absent")),
		failure(client.UnfixOrders(ctx, company, 404)), failure(client.PushPositions(ctx, 404, route.ID, ya.PositionBatch{Positions: []ya.Position{}})),
	} {
		require.ErrorIs(t, err, auth.ErrNotFound, i)
	}
}

func TestDeletingFromTheLeavesUp(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	depot, courier, _ := fleet(t, client)
	must(client.DeleteCourier(ctx, company, courier.ID, &ya.DeleteCourierParams{ShallowDelete: new(true)}))(t)
	assert.Equal(t, 410, clienttest.Failure(t, failure(client.GetCourier(ctx, company, courier.ID))).Status)
	for _, order := range must(client.ListOrders(ctx, company, nil))(t) {
		assert.Equal(t, order.Number, must(client.DeleteOrder(ctx, company, order.ID))(t).Number)
		require.ErrorIs(t, failure(client.GetOrder(ctx, company, order.ID)), auth.ErrNotFound)
	}
	for _, route := range must(client.ListRoutes(ctx, company, nil))(t) {
		must(client.DeleteRoute(ctx, company, route.ID))(t)
	}
	must(client.DeleteDepot(ctx, company, depot.ID, nil))(t)
	assert.Empty(t, must(client.ListDepots(ctx, company, nil))(t))
	fleet(t, client) // every number is free again
}

func TestZonesAreKept(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	zones := make([]ya.ZoneRequest, 501)
	for i := range zones {
		zones[i] = ya.ZoneRequest{Number: fmt.Sprint("z", i), Polygon: ya.Polygon{Type: "Polygon", Coordinates: [][][]float64{{{37, 55}, {38, 55}, {37, 56}}}}}
	}
	require.ErrorContains(t, failure(client.UpsertZones(ctx, company, zones)), "at most 500 zones")
	must(client.UpsertZones(ctx, company, zones[:3]))(t)
	listed := must(clienttest.Collect(client.AllZones(ctx, company, &ya.ListZonesParams{PerPage: new(2)})))(t)
	require.Len(t, listed, 3)

	zones[0].ColorFill = new("red")
	must(client.UpdateZone(ctx, company, listed[0].ID, zones[0]))(t)
	assert.Equal(t, &ya.Zone{ID: listed[0].ID, Number: "z0", ColorFill: "red", Polygon: zones[0].Polygon}, must(client.GetZone(ctx, company, listed[0].ID))(t))
	must(client.DeleteZone(ctx, company, listed[0].ID))(t)
	assert.Equal(t, listed[1:], must(client.ListZones(ctx, company, nil))(t))
}

func TestAnImportMakesRoutesAndOrders(t *testing.T) {
	box, ctx := sandbox.Start(t), t.Context()
	client := box.YandexRouting()
	start := func(mode ya.ImportMode, task ya.MVRPTask) string {
		id := must(client.AddMVRPTask(ctx, nil, task))(t).ID
		return must(client.ImportRoutes(ctx, company, &ya.ImportRoutesParams{VRPTaskID: id, ImportMode: &mode, InitialOrderStatus: new(ya.InitialOrderStatusConfirmed)}))(t).ID
	}
	routes := must(client.WaitForImport(ctx, company, start(ya.ImportModeAddAll, plan(monday, "a", "b", "c"))))(t).Result.Routes
	assert.Equal(t, routes, must(client.ListRoutes(ctx, company, &ya.ListRoutesParams{Date: new(monday)}))(t))
	assert.Equal(t, []string{"a", "b"}, orderNumbers(t, client, ya.ListOrdersParams{RouteID: &routes[0].ID}))
	assert.Equal(t, "van-2", must(client.GetCourier(ctx, company, routes[1].CourierID))(t).Number)
	order := must(client.ListOrders(ctx, company, &ya.ListOrdersParams{Number: new("c")}))(t)[0]
	assert.Equal(t, "confirmed 10:00-12:00 55.8", fmt.Sprint(order.Status, " ", order.TimeInterval, " ", order.Lat))

	_, err := client.WaitForImport(ctx, company, start(ya.ImportModeAddAll, plan(tuesday, "d", "a")))
	require.ErrorIs(t, err, ya.ErrTaskFailed)
	require.ErrorContains(t, err, "order a exists already")
	job := start(ya.ImportModeAddAll, plan(tuesday, "d"))
	require.NoError(t, box.Fail(ctx, sandbox.YandexRouting, job))
	require.ErrorIs(t, failure(client.WaitForImport(ctx, company, job)), ya.ErrTaskFailed)
	assert.Empty(t, orderNumbers(t, client, ya.ListOrdersParams{Date: new(tuesday)}))
	start(ya.ImportModeAddAll, plan(tuesday, "d"))

	must(client.PushPositions(ctx, routes[1].CourierID, routes[1].ID, ya.PositionBatch{Positions: []ya.Position{{Point: ya.Point{Lat: 1, Lon: 2}, Timestamp: 100}}}))(t)
	assert.Len(t, must(client.ListCourierPositions(ctx, company, routes[1].ID, &ya.ListCourierPositionsParams{From: 50}))(t), 1)
	start(ya.ImportModeReplaceNotStarted, plan(monday, "c", "e"))
	assert.Equal(t, []string{"c", "d", "e"}, orderNumbers(t, client, ya.ListOrdersParams{}))
	assert.Equal(t, []string{"c"}, orderNumbers(t, client, ya.ListOrdersParams{RouteID: &routes[1].ID}), "a started route keeps its orders")
	start(ya.ImportModeReplaceAll, plan(monday, "f"))
	assert.Equal(t, []string{"d", "f"}, orderNumbers(t, client, ya.ListOrdersParams{}))
	assert.Len(t, must(client.ListRoutes(ctx, company, nil))(t), 2)
}

func TestATaskFileWithTheOtherDocumentedTypesIsPlanned(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	const file = `{"depot":{"id":0,"ref":5,"point":{"lat":59.9,"lon":30.3}},"locations":[{"id":1,"ref":6,"point":{"lat":60,"lon":30.4}}],
		"vehicles":[{"id":1,"depot_id":[0,"north"],"cost":"250 + 9 * 2"}],"options":{"time_zone":3}}`
	var task ya.MVRPTask
	require.NoError(t, json.Unmarshal([]byte(file), &task))
	id := must(client.AddMVRPTask(ctx, nil, task))(t).ID
	assert.JSONEq(t, `"250 + 9 * 2"`, string(must(client.WaitForMVRPResult(ctx, id))(t).Result.Vehicles[0].Extra["cost"]))
	must(client.ImportRoutes(ctx, company, &ya.ImportRoutesParams{VRPTaskID: id}))(t)
	assert.Equal(t, []string{"1"}, orderNumbers(t, client, ya.ListOrdersParams{}))

	_, err := client.Call(ctx, "POST", "/vrs/api/v1/add/mvrp", []byte(strings.Replace(file, `"250 + 9 * 2"`, "true", 1)))
	require.ErrorContains(t, err, "vehicles.0.cost")
}

func TestAPlanRepeatsItsPlacesAndCountsThem(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	task := plan(monday, "a", "b", "c")
	task.Depot.Ref, task.Locations[2].Ref, task.Locations[2].Phone = new("north"), new("invoice-3"), new("+70000000000")
	solved := must(client.WaitForMVRPResult(ctx, must(client.AddMVRPTask(ctx, nil, task))(t).ID))(t).Result
	home, stop := solved.Routes[1].Route[0].Node.Value, solved.Routes[1].Route[1].Node.Value
	assert.Equal(t, []string{"north", "invoice-3", "10:00-12:00", `"+70000000000"`}, []string{home.Ref, stop.Ref, stop.TimeWindow, string(stop.Extra["phone"])})
	assert.NotNil(t, solved.DroppedLocations, "a program in another language indexes it")

	whole, first, second := solved.Metrics, solved.Routes[0].Metrics, solved.Routes[1].Metrics
	assert.Equal(t, []float64{3, 2, 1, 2}, []float64{whole.AssignedLocationsCount, first.AssignedLocationsCount, second.AssignedLocationsCount, whole.NumberOfRoutes})
	assert.Positive(t, second.TotalDurationS)
	assert.InDelta(t, whole.TotalTransitDistanceM, first.TotalTransitDistanceM+second.TotalTransitDistanceM, 0)
}

func TestYandexsDocumentedRulesAreKept(t *testing.T) {
	client, ctx := sandbox.Start(t).YandexRouting(), t.Context()
	twins := plan(monday, "van-1")
	twins.Vehicles[1].ID = twins.Vehicles[0].ID
	require.ErrorContains(t, failure(client.AddMVRPTask(ctx, nil, twins)), "vehicles.1.id: it is not unique")
	require.ErrorContains(t, failure(client.AddMVRPTask(ctx, nil, plan(monday, "a", "b", "a"))), "locations.2.id: it is not unique")
	require.ErrorContains(t, failure(client.AddMVRPTask(ctx, nil, plan(monday, "main"))), "locations.0.id: it is not unique")

	_, _, route := fleet(t, client)
	const base, span = "/api/v1/companies/7/", "order-notifications?from=2030-04-15T09:00:00Z&to=2030-04-15T09:30:0"
	track := fmt.Sprintf("/api/v2/companies/7/routes/%d/courier-positions?from=100&to=", route.ID)
	for target, want := range map[string]error{
		base + "routes?date=15.04.2030": auth.ErrValidation, base + "orders?date=2030-4-15": auth.ErrValidation,
		base + span + "0Z": nil, base + span + "1Z": auth.ErrValidation,
		base + "verification?order_number=a": nil, base + "verification?depot_id=1": auth.ErrValidation,
		track + "7300": nil, track + "7301": auth.ErrValidation,
	} {
		require.ErrorIs(t, failure(client.Call(ctx, "GET", target, nil)), want, target)
	}
}
