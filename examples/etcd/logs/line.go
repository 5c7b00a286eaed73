package main

import (
	"encoding/json"
	"fmt"
	"maps"
)

// A line is the library's TracingEvent. That has ids as strings, and a json.Number writes them as numbers.
type line struct {
	Name  string
	Nid   json.Number
	State struct {
		Term, Commit int
		Vote         json.Number
	}
	Role string
	Log  int
	Conf [2][]json.Number
	Msg  message
	Prop struct {
		CC struct {
			NewConf []json.Number
			Changes []struct {
				Nid    json.Number
				Action string
			}
		}
	}
}

type message struct {
	Type                                  string
	From, To                              json.Number
	Term, Entries, LogTerm, Index, Commit int
	Reject                                bool
}

// An event is a line for tlacover, and a record is a JSON object within one.
type event = map[string]any
type record = map[string]any

var changeActions = map[string]string{"AddNewServer": "AddNewServer", "AddLearner": "AddLearner", "RemoveServer": "DeleteServer"}

// event returns nil for a line that is no step. Some lines show the node before their step, and others after it.
func (l line) event() (event, error) {
	i, m, shown := l.Nid, l.Msg, l.variables()
	call := func(action string, arguments ...any) event { return event{"event": action, "event_args": arguments} }
	before := func(e event, left ...string) (event, error) {
		for _, variable := range left {
			delete(shown, variable)
		}
		e["before"] = shown
		return e, nil
	}
	after := func(e event) (event, error) {
		maps.Copy(e, shown)
		return e, nil
	}
	sends := func(e event) (event, error) {
		e["pendingMessages"] = operation("AddElementToBag", m.record())
		return before(e)
	}
	switch l.Name {
	case "InitState":
		return call("Start", i), nil
	case "BecomeFollower":
		if l.Log == 0 {
			return nil, nil // The node is starting, or joining.
		}
		// This may come in the middle of a receipt, which has yet to change the rest.
		shown = record{"currentTerm": shown["currentTerm"], "state": shown["state"]}
		return after(call("Follow", i))
	case "BecomeCandidate":
		shown["config"] = operation("Update", l.Conf, i, "jointConfig")
		return after(call("Timeout", i))
	case "BecomeLeader":
		return after(call("BecomeLeader", i))
	case "Commit":
		shown["config"] = operation("Update", l.Conf, i, "jointConfig")
		return after(call("AdvanceCommitIndex", i))
	case "Replicate":
		// All entries of one proposal are logged before any is appended.
		return before(call("ClientRequest", i), "log")
	case "Ready":
		return before(call("Ready", i))
	case "ChangeConf":
		changes := l.Prop.CC.Changes
		if len(changes) != 1 || changeActions[changes[0].Action] == "" {
			return nil, fmt.Errorf("the spec changes one member at a time, and this line has %v", changes)
		}
		return before(call(changeActions[changes[0].Action], i, changes[0].Nid))
	case "ApplyConfChange":
		if l.State.Term == 0 {
			return nil, nil // The node is starting, and has not loaded its state.
		}
		return before(call("Apply", i, l.Prop.CC.NewConf))
	case "SendRequestVoteRequest":
		return sends(call("RequestVote", i, m.To))
	case "SendRequestVoteResponse":
		if m.To == i {
			return sends(call("RequestVote", i, i))
		}
		// The vote is noted only after this line.
		return before(call("Replied", m.record()), "votedFor")
	case "SendAppendEntriesRequest":
		switch m.Type {
		case "MsgHeartbeat":
			return sends(call("Heartbeat", i, m.To))
		case "MsgSnap":
			return sends(call("SendSnapshot", i, m.To, m.Entries))
		}
		return sends(call("SendEntries", i, m.To, m.Index, m.Entries))
	case "SendAppendEntriesResponse":
		if m.To == i {
			return sends(call("AppendEntriesToSelf", i))
		}
		return before(call("Replied", m.record()))
	case "ReceiveRequestVoteRequest", "ReceiveRequestVoteResponse", "ReceiveAppendEntriesRequest", "ReceiveAppendEntriesResponse":
		e := call("Deliver", m.record())
		e["inHand"] = operation("Clear", nil)
		return before(e)
	}
	return nil, fmt.Errorf("the library logs no event %q", l.Name)
}

func (l line) variables() record {
	return record{
		"currentTerm": operation("Update", l.State.Term, l.Nid),
		"votedFor":    operation("Update", l.State.Vote, l.Nid),
		"commitIndex": operation("Update", l.State.Commit, l.Nid),
		"state":       operation("Update", l.Role, l.Nid),
		"log":         operation("Update", record{"#len": l.Log}, l.Nid),
	}
}

func operation(name string, argument any, path ...any) []record {
	return []record{{"op": name, "path": path, "args": []any{argument}}}
}

// record returns the spec's message, of whose entries the log has only the number.
func (m message) record() record {
	r := record{"mterm": m.Term, "msource": m.From, "mdest": m.To}
	request := func(subtype string, commit int) record {
		return record{
			"mtype": "AppendEntriesRequest", "msubtype": subtype, "mprevLogIndex": m.Index, "mprevLogTerm": m.LogTerm,
			"mentries": record{"#len": m.Entries}, "mcommitIndex": commit,
		}
	}
	response := func(subtype any, index int) record {
		return record{"mtype": "AppendEntriesResponse", "msubtype": subtype, "msuccess": !m.Reject, "mmatchIndex": index}
	}
	switch {
	case m.Type == "MsgVote":
		maps.Copy(r, record{"mtype": "RequestVoteRequest", "mlastLogTerm": m.LogTerm, "mlastLogIndex": m.Index})
	case m.Type == "MsgVoteResp":
		maps.Copy(r, record{"mtype": "RequestVoteResponse", "mvoteGranted": !m.Reject})
	case m.Type == "MsgApp":
		// The spec caps the commit index at the sender, and the library at the receiver.
		maps.Copy(r, request("app", min(m.Commit, m.Index+m.Entries)))
	case m.Type == "MsgHeartbeat":
		maps.Copy(r, request("heartbeat", m.Commit))
	case m.Type == "MsgSnap":
		maps.Copy(r, request("snapshot", m.Entries))
	case m.Type == "MsgHeartbeatResp":
		maps.Copy(r, response("heartbeat", 0))
	case m.Type == "MsgAppResp" && m.Reject:
		maps.Copy(r, response("app", 0))
	case m.Type == "MsgAppResp":
		// It answers entries or a snapshot.
		maps.Copy(r, response(nil, m.Index))
	}
	return r
}
