package yandexrouting_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	ya "github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox"
)

func TestAHandWrittenPlanDecodes(t *testing.T) {
	box := sandbox.Start(t)
	box.Script(sandbox.YandexRouting, "GetMVRPResult", sandbox.Reply{Body: `{"id":"t1","status":{"queued":1768467600.25,"completed":1768467660},
		"result":{"solver_status":"PARTIAL_SOLVED","dropped_locations":[{"id":"7","drop_reason":"Too heavy","point":{"lat":1,"lon":2}}],
		"metrics":{"total_cost":131072.01,"used_vehicles":1,"total_duration_s":90.5,"a_new_metric":3},"options":{"time_zone":3},
		"detailed_cost_metrics":[{"name":"a","value":1,"subcosts":[{"name":"b","value":0.10}]}],
		"routes":[{"vehicle_id":9007199254740993,"route":[{"arrival_time_s":3600,"node":{"type":"location","value":{"id":7,"ref":"A"}},
		"failed_time_window":{"how":"EARLY","duration_s":60}}]}]}}`})
	got, err := box.YandexRouting().GetMVRPResult(t.Context(), "t1")
	require.NoError(t, err)
	plan := got.Result
	assert.True(t, got.Done)
	assert.Equal(t, "1.76846760025e+09 PARTIAL_SOLVED 131072.01 90.5 0.10 3 3",
		fmt.Sprint(got.Status.Queued, " ", plan.SolverStatus, " ", plan.Metrics.TotalCost, " ", plan.Metrics.TotalDurationS, " ",
			plan.DetailedCostMetrics[0].Subcosts[0].Value, " ", plan.Options.TimeZone, " ", string(plan.Metrics.Extra["a_new_metric"])))
	assert.Equal(t, ya.IntID(9007199254740993), plan.Routes[0].VehicleID)
	assert.Equal(t, ya.IntID(7), plan.Routes[0].Route[0].Node.Value.ID)
	assert.Equal(t, ya.StringID("7"), plan.DroppedLocations[0].ID)
	assert.Equal(t, "EARLY", plan.Routes[0].Route[0].FailedTimeWindow.How)
}

func TestAQualityReportDecodesAsAListOrAlone(t *testing.T) {
	box := sandbox.Start(t)
	for _, body := range []string{`[{"courier_number":"c1"}]`, `{"courier_number":"c1"}`} {
		box.Script(sandbox.YandexRouting, "GetCourierQuality", sandbox.Reply{Body: body})
		rows, err := box.YandexRouting().GetCourierQuality(t.Context(), 1, &ya.GetCourierQualityParams{Date: "2026-01-15"})
		require.NoError(t, err)
		assert.Equal(t, []ya.QualityRow{{CourierNumber: "c1"}}, rows)
	}
}

func TestIDsAndExtraFieldsOnTheWire(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	client := box.YandexRouting(ya.WithHTTPClient(spy.Client))
	task := ya.SVRPTask{
		Depot: ya.PlanDepot{ID: ya.StringID("7")}, Vehicle: ya.Vehicle{ID: ya.IntID(7)}, Options: ya.PlanOptions{TimeZone: ya.ZoneOffset(3)},
		Locations: []ya.Location{{ID: ya.IntID(0), Extra: map[string]json.RawMessage{"custom_value": []byte("1.10")}}},
	}
	_, err := client.AddSVRPTask(t.Context(), nil, task)
	require.NoError(t, err)
	assert.Equal(t, `{"depot":{"id":"7","point":{"lat":0,"lon":0}},"locations":[{"id":0,"point":{"lat":0,"lon":0},"custom_value":1.10}],`+
		`"options":{"time_zone":3},"vehicle":{"id":7}}`, spy.Bodies()[0])

	task.Locations = append(task.Locations, ya.Location{})
	_, err = client.AddSVRPTask(t.Context(), nil, task)
	require.ErrorContains(t, err, "Locations[1].ID: a required value is not set")
}

func TestAbsentNullAndEmptyDiffer(t *testing.T) {
	box := sandbox.Start(t, sandbox.WithSpecReplies())
	spy := clienttest.Watch(box)
	client := box.YandexRouting(ya.WithHTTPClient(spy.Client))
	_, err := client.UpsertCouriers(t.Context(), 1, []ya.CourierRequest{
		{Number: "absent"}, {Number: "empty", AllowedCourierPositionSources: []ya.PositionSource{}},
	})
	require.NoError(t, err)
	_, err = client.UpdateDepot(t.Context(), 1, 2, ya.DepotUpdate{MarkDeliveredRadius: ya.Null[float64]()})
	require.NoError(t, err)
	assert.Equal(t, []string{
		`[{"number":"absent"},{"allowed_courier_position_sources":[],"number":"empty"}]`, `{"mark_delivered_radius":null}`,
	}, spy.Bodies())
}

func TestEachCallGoesToItsHostWithItsCredential(t *testing.T) {
	var sent []string
	inMemory := ya.WithHTTPClient(&http.Client{Transport: clienttest.Transport(func(r *http.Request) (*http.Response, error) {
		sent = append(sent, strings.TrimSpace(r.URL.String()+" "+r.Header.Get("Authorization")))
		return &http.Response{StatusCode: http.StatusCreated, Body: io.NopCloser(strings.NewReader(`{"id":"1","message":"OK"}`))}, nil
	})})
	client, err := ya.New(ya.Credentials{APIKey: "key", OAuthToken: "token"}, inMemory)
	require.NoError(t, err)
	_, err = client.GetMVRPResult(t.Context(), "t1")
	require.NoError(t, err)
	_, err = client.GetCourier(t.Context(), 1, 2)
	require.NoError(t, err)
	_, err = client.Call(t.Context(), "GET", "/unlisted", nil)
	require.NoError(t, err)
	_, err = client.PushPositions(t.Context(), 1, 2, ya.PositionBatch{})
	require.NoError(t, err)
	assert.Equal(t, []string{
		"https://courier.yandex.ru/vrs/api/v1/result/mvrp/t1",
		"https://courier.yandex.ru/api/v1/companies/1/couriers/2 OAuth token",
		"https://courier.yandex.ru/unlisted?apikey=key",
		"https://api.courier.yandex.net/api/v1/couriers/1/routes/2/push-positions-v3?apikey=key",
	}, sent)

	require.NoError(t, client.SetCredentials(ya.Credentials{APIKey: "key"}))
	_, err = client.GetCourier(t.Context(), 1, 2)
	require.ErrorIs(t, err, auth.ErrAuthentication)
	require.ErrorContains(t, err, "YANDEXROUTING_OAUTH_TOKEN")
}

func TestErrorsInBothForms(t *testing.T) {
	box := sandbox.Start(t)
	for _, body := range []string{`{"error":{"message":"No.","incident_id":"i-1"}}`, `{"message":"No.","incident_id":"i-1"}`} {
		box.Script(sandbox.YandexRouting, "GetCourier", sandbox.Reply{Status: 422, Body: body})
		_, err := box.YandexRouting().GetCourier(t.Context(), 1, 2)
		require.ErrorIs(t, err, auth.ErrValidation)
		require.ErrorContains(t, err, "No. (request id i-1)")
		require.ErrorAs(t, err, new(*ya.APIError))
	}
}

func TestPaging(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	client := box.YandexRouting(ya.WithHTTPClient(spy.Client))
	box.Script(sandbox.YandexRouting, "ListCouriers", clienttest.Replies("["+strings.Repeat(`{"id":1},`, 999)+`{"id":2}]`, `[{"id":3}]`)...)
	couriers, err := clienttest.Collect(client.AllCouriers(t.Context(), 1, nil))
	require.NoError(t, err)
	assert.Len(t, couriers, 1001)

	box.Script(sandbox.YandexRouting, "ListRoutePlanInfo", clienttest.Replies(`[{"id":1},{"id":2}]`, `[]`)...)
	plans, err := clienttest.Collect(client.AllRoutePlanInfo(t.Context(), 1, &ya.ListRoutePlanInfoParams{PerPage: new(2)}))
	require.NoError(t, err)
	assert.Len(t, plans, 2)

	box.Script(sandbox.YandexRouting, "ListPresets", clienttest.Replies(`{"results":[{"id":"1"}],"next_page_token":"b"}`, `{"results":[{"id":"2"}]}`)...)
	presets, err := clienttest.Collect(client.AllPresets(t.Context(), 1, nil))
	require.NoError(t, err)
	assert.Len(t, presets, 2)
	assert.Equal(t, []string{"", "page=2", "per_page=2", "per_page=2&page=2", "", "page_token=b"}, spy.Queries())
}
