//! The source generator and the shrinker, through their public interface.

use kafka_semantics_tests::{Case, Config, shrink_source, source_program};
use kafka_sources::{Consistent, Convertibility, SubtypeOrAny, WithLikeTypes, check};

#[test]
fn programs_are_well_typed_by_construction() {
    let relations: [&dyn Convertibility; 3] = [&SubtypeOrAny, &WithLikeTypes, &Consistent];
    for (relation, pure) in relations.into_iter().flat_map(|relation| [(relation, true), (relation, false)]) {
        let mut config = Config::new([relation]);
        config.pure = pure;
        for seed in 0..300 {
            let program = source_program(seed, &config);
            let checked = check(&program).unwrap_or_else(|refusal| panic!("{refusal}\n{program}"));
            assert_eq!(checked.accept(relation).err(), None, "{program}");
            assert!(!pure || checked.beyond_paper().is_none(), "{program}");
        }
    }
}

#[test]
fn shrinking_keeps_its_predicate_and_its_budget_and_only_gets_smaller() {
    let casts = |text: String| text.contains(" as ");
    let programs = (0..).map(|seed| source_program(seed, &Config::default()));
    let programs = programs.filter(|program| casts(program.text())).take(20);
    for (program, budget) in programs.zip([0, 5, 2000].into_iter().cycle()) {
        let (mut asked, mut size) = (0, program.size());
        let shrunk = shrink_source(&program, &SubtypeOrAny, budget, |candidate| {
            asked += 1;
            assert!(candidate.size() < size);
            size = if casts(candidate.text()) { candidate.size() } else { size };
            casts(candidate.text())
        });
        assert!(asked <= budget);
        assert_eq!((shrunk.size(), casts(shrunk.text())), (size, true));
        assert!(check(&shrunk).unwrap().accept(&SubtypeOrAny).is_ok());
        assert!(budget < 2000 || shrunk.text().lines().count() <= 3, "{shrunk}");
    }
}

#[test]
fn quickcheck_shrinks_to_well_typed_programs() {
    use kafka_semantics_tests::{CoreProgram, Crossing, SourceProgram};
    use quickcheck::Arbitrary;
    let (g, mut variants) = (&mut quickcheck::Gen::from_size_and_seed(100, 1), 0);
    for _ in 0..20 {
        for program in [SourceProgram::arbitrary(g), Crossing::arbitrary(g).0] {
            for p in program.shrink().take(20).chain([program]).inspect(|_| variants += 1) {
                assert!(kafka_translations::paper().iter().all(|s| p.run(&**s).is_some()), "{p:?}");
            }
        }
        for p in CoreProgram::arbitrary(g).shrink().take(20).inspect(|_| variants += 1) {
            assert!(kafka_core::Checker::default().program(&p.0).is_ok(), "{p:?}");
        }
    }
    assert!(variants > 1000, "{variants}");
}
