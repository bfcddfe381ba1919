use invar_c::MacroFlag;
use invar_engine::Verdict;
use invar_ir::CheckKind;
use serde_json::json;

use super::*;
use crate::present::Severity;

/// A project whose `invar.toml` exists only as an overlay.
struct Setup {
    root: PathBuf,
    config: Config,
}

impl Setup {
    fn new(toml: &str, flags: Layer) -> Self {
        let setup = Self { root: files::absolute(Path::new("/project")), config: Config::new(Arc::default(), flags) };
        setup.write(toml);
        setup
    }

    fn write(&self, toml: &str) {
        self.config.files.set_overlay(&self.root.join(FILE_NAME), toml.into());
    }

    fn resolve(&self) -> Resolved {
        self.config.resolve(&self.root.join("src/a.c"))
    }
}

#[test]
fn flags_override_the_editor_which_overrides_the_file() {
    let flags = Layer { strict: Some(false), define: vec!["N=3".parse().unwrap()], ..Layer::default() };
    let setup = Setup::new("strict = true\ncode-lens = true\nhints.loops = false\ndefine = ['N=1']", flags);
    setup.config.set_editor(&json!({ "strict": true, "codeLens": false, "target": null }), None).unwrap();
    let settings = setup.resolve().settings;
    assert_eq!(
        (settings.preferences.strict, settings.code_lens, settings.preferences.hints.loops),
        (false, false, false)
    );
    assert_eq!(settings.macros, [MacroFlag::Define("N=1".into()), MacroFlag::Define("N=3".into())]);
}

#[test]
fn a_mistake_names_its_line_and_keeps_the_last_good_settings() {
    let setup = Setup::new("strict = true", Layer::default());
    assert_eq!(setup.resolve().error, None);
    for (toml, line, words) in [
        ("\n[hints]\nloop = true", 3, "unknown key `loop`"),
        ("[checks]\nindex = 'off'\nindx = 'off'", 3, "unknown check `indx`"),
        ("\nchecks.index = 'loud'", 2, "unknown value `loud`"),
        ("define = [\n'A',\n'-DB']", 3, "`-DB` is not a macro"),
        ("\nexclude = ['a[']", 2, "`a[`"),
        ("\n\ndomain = 'octagon'", 3, "unknown domain `octagon`"),
        ("\nstrict = 'yes'", 2, "expected a boolean"),
        ("\nstrict =", 2, ""),
    ] {
        setup.write(toml);
        let Resolved { settings, error } = setup.resolve();
        let error = error.unwrap();
        assert!(error.line == line && error.message.contains(words), "{toml}: {error}");
        assert!(settings.preferences.strict);
    }
    setup.write("");
    assert!(setup.resolve().error.is_none() && !setup.resolve().settings.preferences.strict);
}

#[test]
fn a_mistake_in_the_editor_names_its_key() {
    let setup = Setup::new("", Layer::default());
    let good = json!({ "invar": { "fade_unreachable": false, "server": { "path": "x" }, "hints": [], "include": {} } });
    setup.config.set_editor(&good, None).unwrap();
    let error = setup.config.set_editor(&json!({ "hints": { "loops": true, "style": "bold" } }), None).unwrap_err();
    assert!(error.message.starts_with("`hints.style`: unknown value `bold`"), "{error}");
    assert!(!setup.resolve().settings.preferences.fade_unreachable);
}

#[test]
fn severity_follows_the_verdict_unless_it_is_set() {
    let settings = Setup::new("[checks]\nnull = 'off'\nshift = 'hint'", Layer::default()).resolve().settings;
    let settings = &settings.preferences;
    assert_eq!(settings.severity(CheckKind::Index, Verdict::Violated), Some(Severity::Error));
    assert_eq!(settings.severity(CheckKind::Index, Verdict::Possible), Some(Severity::Warning));
    assert_eq!(settings.severity(CheckKind::Index, Verdict::Unknown), None);
    assert_eq!(settings.severity(CheckKind::Null, Verdict::Violated), None);
    assert_eq!(settings.severity(CheckKind::Shift, Verdict::Violated), Some(Severity::Hint));
    assert_eq!(settings.severity(CheckKind::Shift, Verdict::Proved), None);
    assert_eq!(settings.severity(CheckKind::Wraparound, Verdict::Violated), None);
}

#[test]
fn exclusions_read_like_gitignore() {
    let setup = Setup::new("exclude = ['vendor/', '*.gen.c', 'src/old/*.c', '/top.c']", Layer::default());
    let excludes = |path: &str| setup.resolve().settings.excludes(&setup.root.join(path));
    for path in ["vendor/a.c", "lib/vendor/x/a.c", "src/a.gen.c", "src/old/a.c", "top.c"] {
        assert!(excludes(path), "{path}");
    }
    for path in ["vendors/a.c", "src/old/new/a.c", "src/top.c", "../vendor/a.c"] {
        assert!(!excludes(path), "{path}");
    }
}

#[test]
fn features_are_open_until_a_layer_lists_them() {
    let features = |setup: &Setup| setup.resolve().settings.features.clone();
    let mut setup = Setup::new("", Layer::default());
    setup.config.set_editor(&json!({ "features": [] }), None).unwrap();
    assert_eq!(features(&setup), None);
    setup.write("features = []");
    assert_eq!(features(&setup), Some(Vec::new()));
    setup.write("features = ['std']");
    setup.config.set_editor(&json!({ "features": ["app/wide"] }), None).unwrap();
    setup.config = setup.config.with_features(Some(vec!["a,b c".into(), String::new()]));
    assert_eq!(features(&setup).unwrap(), ["std", "app/wide", "a", "b", "c"]);
    setup.write("\nfeatures = 'std'");
    assert_eq!(setup.resolve().error.unwrap().line, 2);
}
