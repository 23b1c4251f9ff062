//! Finds the nodes that may hold a number which came from no pointer. To follow one is to follow a rebuilt address.

use super::graph::{Edge, Graph, Node};

/// The least first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Number {
    None,
    /// Zero, which is nil until something is added to it.
    Zero,
    Any,
}

/// What each node may hold, given the nodes where numbers arise.
pub(super) fn spread(graph: &Graph, mut pending: Vec<(Node, Number)>) -> Vec<Number> {
    let mut numbers = vec![Number::None; graph.node_count()];
    while let Some((node, number)) = pending.pop() {
        if numbers[node as usize] >= number {
            continue;
        }
        numbers[node as usize] = number;
        pending.extend(graph.edges(node).filter_map(|edge| match edge {
            Edge::Flows(sink) => Some((sink, number)),
            Edge::Moves { sum, other, .. } if numbers[other as usize] != Number::None => Some((sum, Number::Any)),
            _ => None,
        }));
    }
    numbers
}
