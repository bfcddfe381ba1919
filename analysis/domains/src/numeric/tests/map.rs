use std::collections::BTreeMap;

use invar_tests::random::Random;

use crate::PersistentMap;

type Pair = (PersistentMap<u32>, BTreeMap<u32, u32>);

fn mutate((mut map, mut model): Pair, random: &mut Random) -> Pair {
    for _ in 0..random.below(12) {
        let key = random.below(24) as u32 * random.pick(&[1, 1, 1, 0x0aaa_aaaa]);
        if random.below(3) == 0 {
            map.remove(key);
            model.remove(&key);
        } else {
            let value = random.below(4) as u32;
            map.insert(key, value);
            model.insert(key, value);
        }
    }
    (map, model)
}

fn entries(map: &PersistentMap<u32>) -> Vec<(u32, u32)> {
    map.iter().map(|(key, value)| (key, *value)).collect()
}

#[test]
fn behaves_like_an_ordered_map() {
    let random = &mut Random::new(1);
    for _ in 0..1500 {
        let base = mutate(Pair::default(), random);
        let ((a, left), (b, right)) = (mutate(base.clone(), random), mutate(base.clone(), random));
        assert_eq!(entries(&base.0), Vec::from_iter(base.1));
        assert_eq!(a == b, left == right);
        let combine = |x: &u32, y: &u32| (x <= y).then_some(*x);
        let both = left.iter().filter_map(|(key, x)| Some((*key, combine(x, right.get(key)?)?)));
        assert_eq!(entries(&a.intersect_with(&b, |_, x, y| combine(x, y))), Vec::from_iter(both));
        let mut either = right.clone();
        either.extend(&left);
        assert_eq!(entries(&a.union_with(&b, |_, x, _| Some(*x))), Vec::from_iter(either));
        let covered = right.iter().all(|(key, y)| left.get(key).is_some_and(|x| x <= y));
        assert_eq!(a.all_in(&b, |_, x, y| x.is_some_and(|x| x <= y)), covered);
        let odd = Vec::from_iter(left.into_iter().filter(|(_, x)| x % 2 == 1));
        assert_eq!(entries(&a.filter_map(|_, x| (x % 2 == 1).then_some(*x))), odd);
    }
}

#[test]
fn merging_visits_only_what_differs_and_keeps_the_sharing() {
    let mut a = PersistentMap::new();
    (0..500).for_each(|key| a.insert(key, 1));
    let mut b = a.clone();
    b.insert(77, 0);
    let mut visited = Vec::new();
    let joined = a.intersect_with(&b, |key, x, y| {
        visited.push(key);
        Some(*x.max(y))
    });
    assert_eq!(visited, [77]);
    assert!(joined.is_shared_with(&a));
}
