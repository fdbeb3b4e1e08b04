package standin

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
	ya "github.com/countersign/countersign/gen/yandexrouting"
)

// An importJob copies a plan into a company. It runs at that company's next call, so a test can make it fail before then.
type importJob struct {
	ya.ImportJob
	into        *company
	task        *task
	mode        ya.ImportMode
	orderStatus ya.OrderStatus
}

func (m *monitoring) startImport(c *Call, t *task) (Answer, error) {
	switch {
	case t == nil:
		return Answer{}, invalid("vrp_task_id", "there is no such task")
	case t.failed:
		return Answer{}, invalid("vrp_task_id", "the task failed, so it has no plan")
	}
	t.end(c.Now)
	job := &importJob{
		ImportJob: ya.ImportJob{ID: auth.NewID(), Status: ya.ImportStatusInProgress, CreateTime: unix(c.Now), UpdateTime: unix(c.Now)},
		into:      m.company(c), task: t, mode: cmp.Or(ya.ImportMode(c.query("import_mode")), ya.ImportModeAddAll),
		orderStatus: ya.OrderStatus(strings.ToLower(c.query("initial_order_status"))),
	}
	m.imports[job.ID], job.into.importing = job, append(job.into.importing, job)
	return answer(http.StatusOK, job.ID, job.ImportJob), nil
}

func (m *monitoring) pollImport(c *Call) (Answer, error) {
	job := m.imports[c.Params["id"]]
	if job == nil || job.into != m.company(c) {
		return Answer{}, notFound("import job")
	}
	return answer(http.StatusOK, job.ID, job.ImportJob), nil
}

func (co *company) finishImports(now time.Time) {
	for _, job := range co.importing {
		_ = job.settle(true, now) // a test may have ended it already
	}
	co.importing = nil
}

func (j *importJob) settle(succeeds bool, now time.Time) error {
	if j.Status != ya.ImportStatusInProgress {
		return ErrEnded
	}
	routes, err := []ya.Route(nil), errors.New("the import failed")
	if succeeds {
		routes, err = j.run(now)
	}
	if j.UpdateTime = unix(now); err != nil {
		j.Status, j.Error = ya.ImportStatusError, &ya.Failure{Message: err.Error()}
	} else {
		j.Status, j.Result = ya.ImportStatusSuccess, &ya.ImportResult{Routes: routes}
	}
	return nil
}

// run makes a route for each vehicle in use and an order for each of its stops, and their depot and couriers if need be.
func (j *importJob) run(now time.Time) ([]ya.Route, error) {
	co, date := j.into, cmp.Or(orZero(j.task.Options.Date), now.Format(time.DateOnly))
	if err := j.check(date); err != nil {
		return nil, err
	}
	home := j.task.depot()
	depot, err := ensure(&co.depots, membersOf(ya.DepotUpsert{
		Number: cmp.Or(home.ID.String(), "0"), Name: home.Title, Lat: &home.Point.Lat, Lon: &home.Point.Lon,
		Address: new(address(home.Address, home.Point)), TimeInterval: home.TimeWindow,
	}), now)
	if err != nil {
		return nil, err
	}
	started := j.replace(depot.record.ID, date)
	routes := []ya.Route{}
	for i, share := range j.task.shares() {
		vehicle := j.task.Vehicles[i]
		courier, err := ensure(&co.couriers, membersOf(ya.CourierRequest{Number: vehicle.ID.String(), Phone: vehicle.Phone}), now)
		if err != nil {
			return nil, err
		}
		number := courier.number
		for n := 2; co.routes.byNumber[number] != nil; n++ {
			number = fmt.Sprintf("%s-%d", courier.number, n)
		}
		route, err := co.routes.put(nil, membersOf(ya.RouteUpsert{Number: number, Date: &date, CourierID: &courier.record.ID, DepotID: &depot.record.ID}), now)
		if err != nil {
			return nil, err
		}
		var orders []members
		for _, l := range share {
			if r := co.orders.byNumber[l.ID.String()]; r == nil || !started[r.record.RouteID] {
				orders = append(orders, membersOf(j.order(&l, route.record.ID)))
			}
		}
		if _, err := co.orders.upsert(orders, now); err != nil {
			return nil, err
		}
		routes = append(routes, *route.record)
	}
	return routes, nil
}

// check finds what would stop the import, before it has changed anything.
func (j *importJob) check(date string) error {
	for _, l := range slices.Concat(j.task.shares()...) {
		if j.mode == ya.ImportModeAddAll && j.into.orders.byNumber[l.ID.String()] != nil {
			return fmt.Errorf("order %s exists already, and import_mode is ADD_ALL", l.ID)
		}
		if err := checkInterval(window(&l)); err != nil {
			return fmt.Errorf("order %s: %w", l.ID, err)
		}
	}
	return checkDate(date)
}

// replace deletes the routes and orders that the import's mode replaces, and returns the started routes that it spares.
func (j *importJob) replace(depot int64, date string) (started map[int64]bool) {
	if j.mode == ya.ImportModeAddAll {
		return nil
	}
	co, started := j.into, map[int64]bool{}
	for _, route := range co.routes.list("") {
		switch {
		case route.DepotID != depot || route.Date != date:
		case j.mode == ya.ImportModeReplaceNotStarted && len(co.tracks[route.ID]) > 0:
			started[route.ID] = true
		default:
			for _, order := range slices.Clone(co.stops[route.ID]) {
				co.orders.remove(co.orders.byID[idText(order.ID)], false)
			}
			co.routes.remove(co.routes.byID[idText(route.ID)], false)
		}
	}
	return started
}

func (j *importJob) order(l *ya.Location, route int64) ya.OrderUpsert {
	order := ya.OrderUpsert{
		Number: l.ID.String(), RouteID: &route, Status: new(cmp.Or(j.orderStatus, ya.OrderStatusNew)),
		Address: new(address(l.Address, l.Point)), Lat: &l.Point.Lat, Lon: &l.Point.Lon, TimeInterval: new(window(l)),
		CustomerName: l.Title, Phone: l.Phone, Comments: l.Comments, Description: l.Description, Weight: orZero(l.ShipmentSize).WeightKg,
	}
	if l.ServiceDurationS != nil {
		order.ServiceDurationS = new(int(*l.ServiceDurationS))
	}
	return order
}

// ensure returns the record with the patch's number, which it makes if there is none.
func ensure[T any](records *collection[T], patch members, now time.Time) (*row[T], error) {
	if r := records.byNumber[patch.text("number")]; r != nil {
		return r, nil
	}
	return records.put(nil, patch, now)
}

func address(given *string, at ya.Point) string {
	return cmp.Or(orZero(given), fmt.Sprint(at.Lat, ", ", at.Lon))
}

func window(l *ya.Location) string {
	if l.TimeWindow == nil && len(l.TimeWindows) > 0 && l.TimeWindows[0].TimeWindow != nil {
		return *l.TimeWindows[0].TimeWindow
	}
	return cmp.Or(orZero(l.TimeWindow), "00:00-23:59")
}
