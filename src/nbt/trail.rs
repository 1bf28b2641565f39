//! A walk over a tree's nodes that knows the way to each, without recursion.

use super::Node;

/// A node, and its position among its siblings.
pub(crate) type TrailStep<'a> = (Node<'a>, usize);

pub(crate) enum Visit {
    Enter,
    /// Only for containers, after their children.
    Leave,
}

/// Visits `root` and everything below it. The trail runs from `root` to the node being visited.
pub(crate) fn follow<'a>(root: Node<'a>, mut visit: impl FnMut(Visit, &[TrailStep<'a>])) {
    let mut trail = vec![(root, 0)];
    let mut open = Vec::new();
    loop {
        visit(Visit::Enter, &trail);
        match trail.last().filter(|(node, _)| node.tag().is_container()) {
            Some((node, _)) => open.push(node.children().zip(0..)),
            None => _ = trail.pop(),
        }
        loop {
            let Some(children) = open.last_mut() else { return };
            if let Some(child) = children.next() {
                trail.push(child);
                break;
            }
            visit(Visit::Leave, &trail);
            open.pop();
            trail.pop();
        }
    }
}

/// As the game's `/data` command spells it: `sections[3].block_states`. The root has no step.
pub(crate) fn spell(trail: &[TrailStep]) -> String {
    let mut path = String::new();
    for (node, position) in trail.iter().skip(1) {
        let Some(name) = node.name().map(|name| name.visible()) else {
            path += &format!("[{position}]");
            continue;
        };
        // The root of NBT inside a binary record is no step either.
        if name.is_empty() && node.parent().is_some_and(Node::is_field) {
            continue;
        }
        if !path.is_empty() {
            path.push('.');
        }
        let plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-+:".contains(c));
        path += &if plain { name } else { format!("\"{}\"", name.replace('"', "\\\"")) };
    }
    path
}

impl Node<'_> {
    pub(crate) fn path(self) -> String {
        let position = |node: Self| {
            node.parent().map_or(0, |parent| parent.children().take_while(|sibling| sibling.id != node.id).count())
        };
        let mut trail: Vec<TrailStep> = self.lineage().map(|node| (node, position(node))).collect();
        trail.reverse();
        spell(&trail)
    }

    /// The value inside `{"": value}`, which is how a mixed list stores an element.
    pub(crate) fn unwrapped(self) -> Option<Self> {
        let only = self.children().next().filter(|_| self.child_count() == 1 && !self.is_field());
        only.filter(|child| child.name().is_some_and(|name| name.bytes.is_empty()))
    }
}
