package yandexrouting_test

import (
	"encoding/json"
	"io"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	gen "github.com/countersign/countersign/gen/yandexrouting"
	"github.com/countersign/countersign/internal/dev/clienttest"
	ya "github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

func TestACalendarResultStartsTheNextTask(t *testing.T) {
	const routes = `[{"day":0,"run_number":1,"employee_id":"anna","route":[{"node":{"id":7}}],"metrics":{"total_cost":1.10},"later":true}]`
	for _, reply := range []string{`{"routes":` + routes + `}`, `{"id":"c1","result":{"routes":` + routes + `}}`} {
		box := sandbox.Start(t, sandbox.WithSpecReplies())
		spy := clienttest.Watch(box)
		client := box.YandexRouting(ya.WithHTTPClient(spy.Client))
		box.Script(sandbox.YandexRouting, "GetCalendarResult", sandbox.Reply{Body: reply})
		result, err := client.GetCalendarResult(t.Context(), "c1")
		require.NoError(t, err)

		task, err := ya.NewCalendarTask(
			ya.CalendarOptions{TimeZone: ya.ZoneOffset(3), PlanningDays: new(14)},
			[]ya.CalendarLocation{{ID: ya.IntID(7), Penalty: &ya.CalendarPenalty{Drop: ya.MustDecimal("1000")}}, {ID: ya.StringID("8")}},
			[]json.RawMessage{json.RawMessage(`{"id":"anna"}`)}, result.Routes...)
		require.NoError(t, err)
		_, err = client.AddCalendarTask(t.Context(), nil, task)
		require.NoError(t, err)
		assert.JSONEq(t, `{"options":{"time_zone":3,"planning_days":14},"locations":[{"id":7,"penalty":{"drop":1000}},{"id":"8"}],
			"employees":[{"id":"anna"}],"initial_routes":`+routes+`}`, spy.Bodies()[1])
	}
}

func TestACalendarTaskNamesItsBadPart(t *testing.T) {
	_, err := ya.NewCalendarTask(ya.CalendarOptions{TimeZone: ya.ZoneOffset(3)}, []ya.CalendarLocation{{ID: ya.IntID(1)}, {}}, nil)
	require.ErrorIs(t, err, auth.ErrValidation)
	require.ErrorContains(t, err, "locations[1]")
}

func TestABatchOverTheLimitIsNotSent(t *testing.T) {
	box := sandbox.Start(t, sandbox.WithSpecReplies())
	client, ctx := box.YandexRouting(), t.Context()
	_, couriers := client.UpsertCouriers(ctx, 1, make([]ya.CourierRequest, 1001))
	_, depots := client.UpsertDepots(ctx, 1, make([]ya.DepotUpsert, 1001))
	_, routes := client.UpsertRoutes(ctx, 1, make([]ya.RouteUpsert, 1001))
	_, orders := client.UpsertOrders(ctx, 1, make([]ya.OrderUpsert, 1001))
	for _, err := range []error{couriers, depots, routes, orders} {
		require.ErrorIs(t, err, auth.ErrValidation)
		require.ErrorContains(t, err, "1001 objects, and the provider takes at most 1000")
	}
	assert.Empty(t, box.Requests())

	_, err := client.UpsertCouriers(ctx, 1, make([]ya.CourierRequest, 1000))
	require.NoError(t, err)
}

func TestAnAddedOperationLeavesTheStockInterfacesAsReleased(t *testing.T) {
	has := func(of reflect.Type, name string) bool { _, ok := of.MethodByName(name); return ok }
	assert.True(t, has(reflect.TypeFor[*gen.Client](), "UpdateZone"))
	assert.False(t, has(reflect.TypeFor[gen.ClientInterface](), "UpdateZone"))
	assert.False(t, has(reflect.TypeFor[gen.ClientWithResponsesInterface](), "UpdateZoneWithResponse"))
	assert.True(t, has(reflect.TypeFor[gen.ClientWithResponsesInterface](), "GetZoneWithResponse"))
}

func TestMonitoringMayTakeAMinuteToAnswer(t *testing.T) {
	for _, op := range ya.Operations() {
		assert.Equal(t, !strings.Contains(op.Path, "/vrs/"), op.Timeout > time.Minute, op.Name)
	}
	synctest.Test(t, func(t *testing.T) {
		slow := ya.WithHTTPClient(&http.Client{Transport: clienttest.Transport(func(r *http.Request) (*http.Response, error) {
			select {
			case <-r.Context().Done():
				return nil, r.Context().Err()
			case <-time.After(time.Minute):
				return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(`{"id":1,"number":"a"}`))}, nil
			}
		})})
		create := func(opts ...ya.Option) error {
			client, err := ya.New(ya.Credentials{OAuthToken: "token"}, append(opts, slow, ya.WithBaseURL("https://provider.example"))...)
			require.NoError(t, err)
			_, err = client.CreateCourier(t.Context(), 1, ya.CourierRequest{Number: "a"})
			return err
		}
		require.NoError(t, create())
		require.Error(t, create(ya.WithTimeout(30*time.Second)), "the user's own timeout wins")
	})
}

func TestACalendarResultWithoutRoutesIsNoPlan(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.YandexRouting, "GetCalendarResult", sandbox.Reply{Body: `{"id":"c1","result":{"days":[]}}`})
	_, err := box.YandexRouting().GetCalendarResult(t.Context(), "c1")
	require.ErrorIs(t, err, auth.ErrUndecodable)
}
