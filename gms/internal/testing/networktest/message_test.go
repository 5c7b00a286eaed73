package networktest

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/gms/vr"
)

// modelled returns a replica's message in the spec's terms.
func modelled(m vr.Message) model.Message {
	return model.Message{From: m.From, To: m.To, View: m.View, Body: bodyOf(m.Body)}
}

// compare lists how what a step has done outside its replica differs from the spec.
func compare(got []vr.Message, want []model.Message, restartedTimer, wantRestart bool) error {
	var differences []error
	for _, m := range got {
		if !slices.ContainsFunc(want, func(w model.Message) bool { return sameMessage(m, w) }) {
			differences = append(differences, fmt.Errorf("sent %s, which the spec does not", describe(modelled(m))))
		}
	}
	for _, m := range want {
		if indexOf(got, m) < 0 {
			differences = append(differences, fmt.Errorf("did not send %s", describe(m)))
		}
	}
	if restartedTimer != wantRestart {
		differences = append(differences, fmt.Errorf("restarted the view timer: %t, want %t", restartedTimer, wantRestart))
	}
	return errors.Join(differences...)
}

func indexOf(messages []vr.Message, want model.Message) int {
	return slices.IndexFunc(messages, func(m vr.Message) bool { return sameMessage(m, want) })
}

func sameMessage(a vr.Message, b model.Message) bool {
	if a.From != b.From || a.To != b.To || a.View != b.View {
		return false
	}
	actual := bodyOf(a.Body)
	switch body := actual.(type) {
	case model.StartDownload:
		other, ok := b.Body.(model.StartDownload)
		return ok && len(body.ViewEnds) == len(other.ViewEnds) &&
			isSubset(body.ViewEnds, other.ViewEnds) && isSubset(other.ViewEnds, body.ViewEnds)
	case model.SnapshotChunk:
		return reflect.DeepEqual(body, b.Body)
	}
	return actual == b.Body
}

func isSubset(a, b []model.Viewstamp) bool {
	return !slices.ContainsFunc(a, func(s model.Viewstamp) bool { return !slices.Contains(b, s) })
}

// bodyOf returns nil, which matches no body, for one that the spec lacks.
func bodyOf(body vr.Body) model.Body {
	switch b := body.(type) {
	case vr.Prepare:
		return model.Prepare{Position: b.Position, Query: queryOf(b.Query), Commit: b.Commit}
	case vr.PrepareOK:
		return model.PrepareOK(b)
	case vr.Commit:
		return model.Commit(b)
	case vr.Prevote:
		return model.Prevote(b)
	case vr.StartViewChange:
		return model.StartViewChange(b)
	case vr.DoViewChange:
		return model.DoViewChange{Last: model.Viewstamp(b.Last)}
	case vr.StartView:
		return model.StartView(b)
	case vr.StartDownload:
		var request model.StartDownload
		for _, end := range b.ViewEnds {
			request.ViewEnds = append(request.ViewEnds, model.Viewstamp(end))
		}
		return request
	case vr.DownloadChunk:
		return model.DownloadChunk{Previous: model.Viewstamp(b.Previous), Entry: blockOf(b.Entry), IsLast: b.Last, Paused: b.Paused}
	case vr.SnapshotOffer:
		return model.SnapshotOffer{Last: model.Viewstamp(b.Last)}
	case vr.SnapshotRequest:
		return model.SnapshotRequest{Last: model.Viewstamp(b.Last), Offset: b.Offset}
	case vr.SnapshotChunk:
		return model.SnapshotChunk{
			Last: model.Viewstamp(b.Last), Offset: b.Offset, Data: appendBlocks(nil, b.Data), Done: b.Done, EndsLog: b.EndsLog,
		}
	}
	return nil
}

func describe(m model.Message) string {
	return fmt.Sprintf("%T%+v of view %d from replica %d to %d", m.Body, m.Body, m.View, m.From, m.To)
}
