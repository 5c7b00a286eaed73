------------------------------ MODULE Scenarios ------------------------------
(***************************************************************************)
(* The scenarios of Network.tla.  A config picks some by name.             *)
(***************************************************************************)
EXTENDS Network, TLC

Q(query) == [type |-> "QueryBlock", query |-> query]
V(view) == [type |-> "ViewBlock", viewNumber |-> view]

Working(log, commit) ==
    [state |-> [status |-> "Normal", log |-> log, viewNumber |-> LastView(log), commitNumber |-> commit,
                downloadingFrom |-> None, receivedStartViewChangeQuorum |-> FALSE],
     dropped |-> 0]
Empty == Working(<<>>, 0)
Changing(view, log, commit) ==
    [Working(log, commit) EXCEPT !.state.status = "ViewChange", !.state.viewNumber = view]
Voted(view, log, commit) ==
    [Changing(view, log, commit) EXCEPT !.state.receivedStartViewChangeQuorum = TRUE]
Compacted(image, dropped) == [image EXCEPT !.dropped = dropped]

In(view, replicas) == replicas \X {view}
Among(replicas, views) == replicas \X replicas \X views
Numbered(first, last) == [first |-> first, last |-> last]

Default ==
    [start |-> [r \in 1 .. ReplicasNumber |-> Empty],    \* the disks, from replica 0
     window |-> 2,
     slowDisks |-> {},
     links |-> Among(Replica, View),    \* <<from, to, view>>; any other message is lost
     queries |-> Numbered(0, -1),       \* that clients may submit
     \* The rest are sets of <<replica, view>>: to whom each may happen, and when.
     clients |-> Replica \X View,
     timeouts |-> {},
     retransmits |-> {},
     snapshots |-> {},
     crashes |-> {}]

-----------------------------------------------------------------------------
Three == [
    \* Prepares overtake each other, and a backup catches up window by window.
    replication |-> [
        queries |-> Numbered(0, 1), window |-> 1, retransmits |-> In(0, {0}),
        links |-> Among({0, 1}, {0}) \cup {<<0, 2, 0>>}],

    \* The leader loses a query that it has not synced, and gives its position to another.
    leader_crash |-> [
        queries |-> Numbered(0, 1), links |-> Among({0, 1}, {0}), retransmits |-> In(0, {0}),
        slowDisks |-> {0}, crashes |-> In(0, {0})],

    backup_crash |-> [
        queries |-> Numbered(0, 1), links |-> Among({0, 1}, {0}), retransmits |-> In(0, {0}),
        slowDisks |-> {1}, crashes |-> In(0, {1})],

    \* One backup times out again and again, and the view stays.
    cut_off |-> [queries |-> Numbered(0, 0), timeouts |-> In(0, {2}), retransmits |-> In(0, {0, 2})],

    \* Both backups time out, while the old leader's messages are still on their way.
    failover |-> [
        queries |-> Numbered(0, 1), timeouts |-> In(0, {1, 2}),
        links |-> Among(Replica, {0}) \cup Among({1, 2}, {1})],

    \* Each replica leads in turn, and view 1 may be left at any stage.
    two_view_changes |-> [
        queries |-> Numbered(0, 0), clients |-> In(0, {0}), timeouts |-> In(0, {1, 2}) \cup In(1, {0, 2}),
        links |-> {<<0, 2, 0>>, <<2, 0, 0>>} \cup Among({1, 2}, {0, 1}) \cup Among({0, 2}, {1, 2})],

    \* A backup may crash before it has synced that it left the old leader's view.
    voter_crash |-> [
        queries |-> Numbered(0, 0), clients |-> In(0, {0}), timeouts |-> In(0, {1, 2}),
        links |-> Among({0, 2}, {0}) \cup Among({1, 2}, {0, 1}),
        slowDisks |-> {2}, crashes |-> In(0, {2}) \cup In(1, {2})],

    \* The leader times out too, and either recovers or helps to replace itself.
    lost_quorum |-> [
        queries |-> Numbered(0, 0), timeouts |-> In(0, {0, 1}), retransmits |-> In(0, {0}),
        links |-> Among({0, 1}, {0, 1})],

    \* The leader hears a backup that downloads, and not the other way round.
    deaf_download |-> [
        start |-> <<[Empty EXCEPT !.state.viewNumber = 1, !.state.downloadingFrom = 1], Working(<<V(1)>>, 0), Working(<<V(1)>>, 0)>>,
        timeouts |-> In(1, {0}), retransmits |-> In(1, {0}), links |-> {<<0, 1, 1>>}],

    \* A replica is alone in a later view.
    way_back |-> [
        start |-> <<Empty, Empty, Changing(1, <<>>, 0)>>,
        timeouts |-> In(1, {2}), retransmits |-> In(1, {2})],

    new_leader_crash |-> [
        start |-> <<Working(<<Q(0), Q(1)>>, 2), Empty, Changing(1, <<Q(0), Q(1)>>, 1)>>,
        links |-> Among({1, 2}, {1}), retransmits |-> In(1, {1, 2}),
        slowDisks |-> {1}, crashes |-> In(0, {1}) \cup In(1, {1})],

    \* An old leader's tail gives way to a download, in which it may crash.
    backup_truncates |-> [
        start |-> <<Changing(2, <<Q(0), Q(1), Q(2)>>, 1),
                    Working(<<Q(0), V(1)>>, 2),
                    Changing(2, <<Q(0), V(1)>>, 1)>>,
        queries |-> Numbered(3, 3), window |-> 1, links |-> Among({0, 2}, {2}),
        retransmits |-> In(2, {0, 2}), slowDisks |-> {0}, crashes |-> In(2, {0})],

    \* The new leader's own log is the longest, and loses.
    leader_truncates |-> [
        start |-> <<Changing(3, <<Q(0), Q(1), Q(2)>>, 0),
                    Changing(3, <<V(1), Q(3)>>, 2),
                    Changing(2, <<V(1), Q(3)>>, 0)>>,
        links |-> Among({0, 1}, {3}) \cup {<<0, 2, 3>>}, retransmits |-> In(3, {0})],

    \* A second view change comes between two chunks.
    interrupted_download |-> [
        start |-> <<Working(<<Q(0), Q(1)>>, 0), Working(<<Q(0), V(1)>>, 0), Voted(1, <<>>, 0)>>,
        retransmits |-> In(1, {1}), timeouts |-> In(1, {0, 2}),
        links |-> Among({1, 2}, {1}) \cup Among({0, 2}, {1, 2})],

    \* The leader drops entries that a working backup lacks.
    lagging_backup |-> [
        start |-> <<Working(<<Q(0), Q(1)>>, 2), Working(<<Q(0), Q(1)>>, 0), Empty>>,
        queries |-> Numbered(2, 2), window |-> 1, links |-> Among({0, 2}, {0}),
        retransmits |-> In(0, {0}), snapshots |-> In(0, {0})],

    \* It takes another snapshot while the first is on its way.
    newer_snapshot |-> [
        start |-> <<Compacted(Working(<<Q(0), Q(1), Q(2)>>, 3), 2), Working(<<Q(0), Q(1), Q(2)>>, 0), Empty>>,
        window |-> 1, links |-> Among({0, 2}, {0}),
        retransmits |-> In(0, {0}), snapshots |-> In(0, {0, 2})],

    \* A view change comes between two chunks, and the next donor has a snapshot of its own.
    interrupted_snapshot |-> [
        start |-> <<Compacted(Working(<<Q(0), Q(1)>>, 2), 2), Compacted(Changing(1, <<Q(0), Q(1)>>, 2), 2), Empty>>,
        window |-> 1, links |-> Among({0, 2}, {0}) \cup Among({1, 2}, {1}),
        retransmits |-> In(0, {0}) \cup In(1, {1})],

    \* A snapshot, with or without the view's block, replaces a log that conflicts with it.
    snapshot_crash |-> [
        start |-> <<Working(<<Q(0), Q(1)>>, 0),
                    Compacted(Working(<<V(1), Q(2), V(4)>>, 3), 1),
                    Working(<<V(1), Q(2), V(4)>>, 0)>>,
        links |-> Among({0, 1}, {4}), retransmits |-> In(4, {1}), snapshots |-> In(4, {1}),
        slowDisks |-> {0}, crashes |-> In(4, {0})],

    \* The leader may crash while it writes a snapshot.
    compaction_crash |-> [
        queries |-> Numbered(0, 1), links |-> Among({0, 1}, {0}), snapshots |-> In(0, {0}),
        slowDisks |-> {0}, crashes |-> In(0, {0})],

    \* The new leader's donor has dropped some of its log, or all.
    leader_needs_snapshot |-> [
        start |-> <<Working(<<Q(0), Q(1)>>, 2), Changing(1, <<>>, 0), Compacted(Changing(1, <<Q(0), Q(1)>>, 2), 1)>>,
        window |-> 1, links |-> Among({1, 2}, {1}), retransmits |-> In(1, {1}), snapshots |-> In(1, {1, 2})]
]

-----------------------------------------------------------------------------
\* With five replicas, one peer is no quorum, so answers have to be counted.
Five == [
    \* Two halves meet in replica 2, which hears the leader and refuses the other half.
    bridge |-> [
        queries |-> Numbered(0, 0), clients |-> In(0, {0}), timeouts |-> In(0, {3, 4}),
        links |-> Among({0, 1, 2}, {0}) \cup Among({2, 3, 4}, {0})],

    \* The leader counts answers anew after each timeout.
    quorum_of_answers |-> [
        timeouts |-> In(0, {0}), retransmits |-> In(0, {0}), links |-> Among({0, 1, 2}, {0})],

    \* The leader reaches only replica 2, where the others' prevotes meet.
    minority_leader |-> [
        timeouts |-> In(0, {2, 3, 4}), retransmits |-> In(0, {0}),
        links |-> Among({0, 2}, {0}) \cup Among({2, 3, 4}, {0})],

    \* The new leader hears two of three voters, whose logs differ or tie.
    election |-> [
        start |-> <<Working(<<Q(0), Q(1)>>, 0), Changing(1, <<>>, 0), Voted(1, <<Q(0)>>, 0),
                    Voted(1, <<Q(0), Q(1)>>, 0), Voted(1, <<Q(0)>>, 0)>>,
        retransmits |-> In(1, {2, 3, 4}), crashes |-> In(1, {1}),
        links |-> ({2, 3, 4} \X {1} \X {1}) \cup Among({1, 3}, {1})],

    \* Replica 0 leads again with another log, for which its old acknowledgements do not count.
    leads_twice |-> [
        start |-> <<Working(<<Q(0), Q(1), Q(2)>>, 0), Working(<<Q(0), Q(1)>>, 0),
                    Voted(5, <<V(2)>>, 0), Voted(5, <<V(2)>>, 0), Changing(5, <<V(2)>>, 0)>>,
        window |-> 1, retransmits |-> In(0, {0}) \cup In(5, {2, 3}),
        links |-> Among({0, 1}, {0}) \cup Among({0, 2}, {5}) \cup {<<3, 0, 5>>}]
]

-----------------------------------------------------------------------------
\* Three replicas from a first boot, with no link cut.
Large == [
    every_timeout |-> [queries |-> Numbered(0, 0), clients |-> In(0, {0}), timeouts |-> In(0, Replica)],

    every_crash |-> [
        queries |-> Numbered(0, 1), slowDisks |-> Replica, crashes |-> In(0, Replica)],

    every_snapshot |-> [
        queries |-> Numbered(0, 0), retransmits |-> In(0, {0}), snapshots |-> In(0, Replica)]
]

\* From a first boot, with no link cut, in every view.  These can only be explored.
Open ==
    LET always == Replica \X View
        elections == [queries |-> Numbered(0, 99), timeouts |-> Replica \X (0 .. MaxViewNumber - 1), retransmits |-> always]
    IN  [elections |-> elections,
         everything |-> [slowDisks |-> {0, 1}, snapshots |-> always, crashes |-> always] @@ elections]

Table == [name \in ScenarioNames |-> ((IF ReplicasNumber = 5 THEN Five ELSE Three @@ Large) @@ Open)[name] @@ Default]

ScenarioByName(name) == Table[name]

==============================================================================
