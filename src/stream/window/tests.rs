//! Tests of the screen model, without a terminal.

use crossterm::event::KeyCode;

use super::WindowSpec;
use super::display::update;
use super::editor::{Edit, Editor};
use super::pane::{Glyph, Pane};
use super::screen::{LINE_FRAME, Layer, Screen};

fn text(glyphs: impl Iterator<Item = Glyph>) -> String {
    let characters = glyphs.flat_map(|glyph| match glyph {
        Glyph::Text(character, [first, second]) => [Some(character), first, second],
        Glyph::Tail => [None; 3],
    });
    characters.flatten().collect::<String>().trim_end().into()
}

fn rows(pane: &Pane) -> Vec<String> {
    pane.rows.iter().map(|row| text(row.iter().copied())).collect()
}

fn lines(screen: &Screen) -> Vec<String> {
    screen.cells.chunks(screen.size.0).map(|row| text(row.iter().map(|cell| cell.glyph))).collect()
}

fn written(content: &str) -> Vec<String> {
    let mut pane = Pane::new(5, 2);
    pane.write(content);
    rows(&pane)
}

fn layer([x, y, width, height]: [i64; 4], title: &str, content: &str) -> Layer {
    let mut layer = Layer::of_window(&WindowSpec {
        x,
        y,
        width,
        height,
        title: title.into(),
        attributes: Vec::new(),
        screen: None,
    });
    layer.pane.write(content);
    layer
}

#[test]
fn text_wraps_and_scrolls() {
    assert_eq!(written("12345\n6"), ["12345", "6"]);
    assert_eq!(written("123456789ab"), ["6789a", "b"]);
    assert_eq!(written("日本語e\u{301}"), ["日本", "語e\u{301}"]);
    assert_eq!(written("日本\x08x"), ["日 x", ""]);
}

#[test]
fn escape_sequences_and_controls_are_dropped() {
    assert_eq!(written("a\x1b[31;1mb\x1b[2J\x1b]0;title\x07c\x1b(B\x1bc\u{9b}1A\x00\x1b]x\x1b\\d"), ["abcd", ""]);
}

#[test]
fn every_page_is_shown_whole() {
    let mut pane = Pane::new(3, 2);
    pane.is_paging = true;
    assert_eq!(pane.write("a\nb\nc\nd\ne"), "\nc\nd\ne");
    pane.turn_page();
    assert_eq!(pane.write("c\nd\ne"), "\ne");
    assert_eq!(rows(&pane), ["c", "d"]);
}

#[test]
fn frames_are_drawn_where_there_is_room_and_cut_wide_characters_cleanly() {
    let mut screen = Screen::blank((10, 5));
    screen.paint(&layer([1, 1, 6, 2], "", "日本語"), &LINE_FRAME);
    let cursor = screen.paint(&layer([5, 2, 5, 2], "\x1b[2JT", "ab"), &LINE_FRAME);
    assert_eq!(lines(&screen), ["日 ┌──T──┐", "   │ab   │", "───│     │", "   └─────┘", ""]);
    assert_eq!(cursor, (6, 1));
}

#[test]
fn a_terminal_that_follows_the_updates_shows_the_model() {
    let mut seed = 1_u64;
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % limit
    };
    let mut terminal = vt100::Parser::new(6, 12, 0);
    let mut shown = None;
    for _ in 0..500 {
        let mut screen = Screen::blank((12, 6));
        for _ in 0..3 {
            let content: String =
                (0..below(60)).map(|_| ['a', '日', '\n', 'é', '\x08', '\t', '本'][below(7)]).collect();
            let place = [1 + below(12), 1 + below(6), 2 + below(14), 2 + below(7)].map(|number| number as i64);
            screen.paint(&layer(place, "語x語", &content), &LINE_FRAME);
        }
        let mut bytes = Vec::new();
        update(&mut bytes, shown.as_ref(), &screen, (0, 0)).unwrap();
        terminal.process(&bytes);
        let seen: Vec<String> = terminal.screen().rows(0, 12).map(|row| row.trim_end().into()).collect();
        assert_eq!(seen, lines(&screen));
        shown = Some(screen);
    }
}

#[test]
fn editing_undoes_wrapping_and_recalls_lines() {
    let mut pane = Pane::new(4, 2);
    pane.write("top\n> ");
    let mut editor = Editor::new(pane);
    let history = ["old".to_owned()];
    for key in "a bcd".chars() {
        editor.press(KeyCode::Char(key), &history);
    }
    assert_eq!(rows(&editor.echo()), ["> a", "bcd"]);
    editor.press(KeyCode::Char('\x17'), &history);
    editor.press(KeyCode::Left, &history);
    assert_eq!((rows(&editor.echo()), editor.echo().cursor()), (vec!["top".into(), "> a".into()], (3, 1)));
    editor.press(KeyCode::Up, &history);
    assert_eq!(editor.press(KeyCode::Char('\n'), &history), Edit::Line("old".into()));
}
