//! A crash report: sections of fields, in which the thing to blame comes before the level that holds it.

use super::tally::LeadCounter;
use super::{Culprit, Lead, Line, Weight, names, tuples, wording};
use crate::model::Layer;

const TITLE: &str = "minecraft crash report";

/// A report has two or three sections with a place. More come from pieces of many reports.
const MOST_SECTIONS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    EntityType,
    ExactLocation,
    EntityBlock,
    BlockLocation,
    Block,
    Name,
    Location,
    Dimension,
    LevelName,
    /// These three are from Paper's watchdog, which names what a stalled server is ticking.
    StalledEntity,
    StalledUuid,
    StalledPosition,
}

const FIELDS: [(&str, Field); 12] = [
    ("ticking entity", Field::StalledEntity),
    ("entity uuid", Field::StalledUuid),
    ("position", Field::StalledPosition),
    ("entity type", Field::EntityType),
    ("entity's exact location", Field::ExactLocation),
    ("entity's block location", Field::EntityBlock),
    ("block location", Field::BlockLocation),
    ("level dimension", Field::Dimension),
    ("level name", Field::LevelName),
    ("location", Field::Location),
    ("block", Field::Block),
    ("name", Field::Name),
];

#[derive(Clone, Copy, Default, PartialEq)]
enum Subject {
    /// No heading was seen: single lines were pasted.
    #[default]
    Unknown,
    Entity,
    BlockEntity,
    Block,
    Chunk,
    Other,
}

#[derive(Default)]
struct Section {
    subject: Subject,
    is_ticked: bool,
    lead: Lead,
}

#[derive(Default)]
pub(super) struct Report {
    section: Section,
    /// Leads that wait for the section that names their level.
    leads: Vec<Lead>,
    level: Lead,
}

/// Whether a field starts at `at`, in a report that has lost its line ends.
pub(super) fn starts_a_field(lower: &str, at: usize) -> bool {
    let (before, rest) = lower.split_at(at);
    let is_inside_a_name = before.ends_with(|letter: char| letter.is_ascii_alphabetic())
        || ["entity's ", "entity ", "level "].iter().any(|word| before.ends_with(word));
    let names_field = |(name, _): &(&str, Field)| rest.strip_prefix(name).is_some_and(|rest| rest.starts_with(": "));
    let others = ["stacktrace:", "entity id:", "entity's ", "all players:", "level "];
    !is_inside_a_name && (FIELDS.iter().any(names_field) || others.iter().any(|name| rest.starts_with(name)))
}

/// The length of the heading that a text starts with, such as `-- Affected level --`.
pub(super) fn heading_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("-- ")?;
    let after = rest.trim_start_matches(|letter: char| letter.is_ascii_alphabetic() || letter == ' ');
    (after.len() < rest.len() && after.starts_with("--")).then(|| text.len() - after.len() + 2)
}

fn heading(lower: &str) -> Option<&str> {
    Some(lower.trim_end().strip_suffix(" --")?.rsplit_once("-- ")?.1)
}

/// The field that a line starts with, possibly after a prefix such as `[10:00:00 ERROR]: `.
fn field<'a>(line: Line<'a>) -> Option<(Field, Line<'a>)> {
    line.lower.match_indices(':').find_map(|(colon, _)| {
        let before = &line.lower[..colon];
        let &(name, field) = FIELDS.iter().find(|(name, _)| before.ends_with(name))?;
        let word = line.text[..colon - name.len()].trim_end().rsplit(|c: char| !c.is_ascii_alphabetic()).next()?;
        let value = line.lower[colon + 1..].strip_prefix(' ')?.trim_start();
        (word.is_empty() || wording::level_of_word(word).is_some())
            .then(|| (field, line.from(line.lower.len() - value.len())))
    })
}

/// `1.50, 64.00, -2.50`, or the same with decimal commas.
fn exact_location(value: &str) -> Option<[f64; 3]> {
    let mut axes = value.split(", ").map(|axis| axis.split_whitespace().next()?.replace(',', ".").parse().ok());
    Some([axes.next()??, axes.next()??, axes.next()??])
}

fn world_position(value: Line) -> Option<[f64; 3]> {
    tuples::find(value.lower.strip_prefix("world:")?).first()?.position()
}

impl Report {
    /// Whether the line was one of a report's.
    pub(super) fn take(&mut self, line: Line, tally: &mut LeadCounter) -> bool {
        if line.lower.contains("-- ") {
            if line.lower.contains(TITLE) {
                self.close(tally);
                return true;
            } else if let Some(heading) = heading(line.lower) {
                self.open(heading, tally);
                return true;
            }
        }
        field(line).is_some_and(|(field, value)| self.note(field, value, tally).is_some())
    }

    fn open(&mut self, heading: &str, tally: &mut LeadCounter) {
        let subjects = [
            ("block entity", Subject::BlockEntity),
            ("tile entity", Subject::BlockEntity),
            ("entity", Subject::Entity),
            ("block", Subject::Block),
            ("chunk", Subject::Chunk),
        ];
        let subject = subjects.into_iter().find(|(words, _)| heading.starts_with(words));
        let subject = subject.map_or(Subject::Other, |(_, subject)| subject);
        // Nothing is blamed after the level, so a section with a subject is then another report's.
        if heading.starts_with("system details") || (subject != Subject::Other && self.level != Lead::default()) {
            self.close(tally);
        }
        self.end_section(tally);
        self.section = Section { subject, is_ticked: heading.contains("tick"), lead: Lead::default() };
    }

    fn note(&mut self, field: Field, value: Line, tally: &mut LeadCounter) -> Option<()> {
        match (field, self.section.subject) {
            (Field::Dimension, _) => {
                self.level.dimension = names::dimension(value.text).or(self.level.dimension.take());
            }
            (Field::StalledEntity, _) => {
                let id = names::id(value.text).filter(|id| id.contains(':'))?;
                self.close(tally);
                self.section = Section {
                    subject: Subject::Entity,
                    is_ticked: true,
                    lead: Lead { id: Some(id), ..Lead::default() },
                };
            }
            (Field::StalledUuid, Subject::Entity) => {
                self.section.lead.uuid = crate::nbt::uuid::parse(value.text.trim())
            }
            (Field::StalledPosition, Subject::Entity | Subject::Unknown) => {
                let (world, exact) =
                    (value.after("world: '")?, tuples::find(value.after("at location")?).first()?.position()?);
                names::note_bukkit_world(&mut self.level, names::unquoted(world));
                let lead = &mut self.section.lead;
                lead.place_at(exact);
                (lead.layer, lead.exact) = (Some(Layer::ENTITY), lead.block.and(Some(exact)));
                if lead.id.is_some() {
                    self.note_entity();
                }
                self.close(tally);
            }
            (Field::LevelName, _) => names::note_level(&mut self.level, value.text),
            (Field::EntityType, _) => {
                self.start_anew_if(self.section.lead.layer.is_some(), tally);
                self.section.lead.id = names::id_before_class(value.text);
            }
            (Field::ExactLocation, _) => {
                let exact = exact_location(value.text)?;
                self.start_anew_if(self.section.lead.layer.is_some(), tally);
                let lead = &mut self.section.lead;
                lead.place_at(exact);
                (lead.layer, lead.exact) = (Some(Layer::ENTITY), lead.block.and(Some(exact)));
                self.note_entity();
            }
            (Field::EntityBlock, _) => {
                let position = world_position(value)?;
                let lead = &mut self.section.lead;
                // The exact location is rounded, maybe into the next chunk. If it is no number, this is a false zero.
                if lead.block.is_some() || lead.layer.is_none() {
                    lead.place_at(position);
                }
                // Reports have spoken of sections since 1.17, which also gave entities their own files.
                lead.layer = Some(if value.lower.contains("chunk: (") { Layer::BLOCK } else { Layer::ENTITY });
                self.note_entity();
            }
            (Field::BlockLocation, _) => {
                let mut here = Lead::default();
                here.place_at(world_position(value)?);
                self.start_anew_if(self.section.lead.block.is_some_and(|block| Some(block) != here.block), tally);
                let Section { subject, is_ticked, lead } = &mut self.section;
                (lead.layer, lead.chunk, lead.block) = (Some(Layer::BLOCK), here.chunk, here.block);
                lead.culprit = (*subject == Subject::BlockEntity && *is_ticked).then_some(Culprit::BlockEntity);
            }
            (Field::Name, Subject::BlockEntity) => self.section.lead.id = names::id_before_class(value.text),
            (Field::Name, Subject::Unknown) if value.lower.contains(" // ") => {
                self.end_section(tally);
                let lead = Lead { id: names::id_before_class(value.text), ..Lead::default() };
                self.section = Section { subject: Subject::BlockEntity, is_ticked: true, lead };
            }
            (Field::Block, Subject::Block | Subject::BlockEntity) => {
                let id = &mut self.section.lead.id;
                *id = id.take().or(value.after("block{").and_then(names::id));
            }
            (Field::Location, Subject::Chunk) => {
                self.section.lead.chunk = tuples::find(value.lower).first()?.chunk();
                self.section.lead.layer = Some(Layer::BLOCK);
            }
            _ => return None,
        }
        Some(())
    }

    fn note_entity(&mut self) {
        let Section { subject, is_ticked, lead } = &mut self.section;
        // A player is in no chunk, and is not to be removed.
        let is_player = lead.id.as_deref() == Some("minecraft:player");
        let is_blamed = *subject == Subject::Unknown || (*subject == Subject::Entity && *is_ticked);
        lead.culprit = (is_blamed && !is_player).then_some(Culprit::Entity);
    }

    /// Ends the current section if `is_another`. Pasted lines have no headings between one thing and the next.
    fn start_anew_if(&mut self, is_another: bool, tally: &mut LeadCounter) {
        if is_another {
            self.end_section(tally);
        }
    }

    fn end_section(&mut self, tally: &mut LeadCounter) {
        let lead = std::mem::take(&mut self.section.lead);
        if lead.chunk.is_some() || (lead.culprit.is_some() && lead.id.is_some()) {
            self.leads.push(lead);
        }
        if self.leads.len() >= MOST_SECTIONS {
            self.hand_over(tally);
        }
    }

    fn hand_over(&mut self, tally: &mut LeadCounter) {
        tally.start_crash();
        for lead in self.leads.drain(..) {
            let Lead { dimension, world, .. } = self.level.clone();
            tally.add(Lead { dimension, world, ..lead }, Weight::Crash);
        }
    }

    pub(super) fn close(&mut self, tally: &mut LeadCounter) {
        self.end_section(tally);
        self.hand_over(tally);
        *self = Self::default();
    }
}
