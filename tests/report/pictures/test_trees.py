from skbio_ilp.report.pictures.trees import depths, leaf_rows, nearest_root, own_rows

# ((a,b,c)x,(d)y)root
PARENTS = [None, 0, 1, 1, 1, 0, 5]


def test_inner_nodes_lie_midway_between_their_outer_children():
    assert leaf_rows(PARENTS) == [2, 1, 0, 1, 2, 3, 3]


def test_every_node_has_its_own_row_amid_its_children():
    assert own_rows(PARENTS) == [4, 1, 0, 2, 3, 5, 6]


def test_depths_ignore_the_roots_own_length():
    assert depths(PARENTS, [9, 1, 1, 2, 3, 2, 2]) == [0, 1, 2, 3, 4, 2, 4]


def test_far_nodes_are_folded_into_their_nearest_kept_ancestor():
    assert nearest_root(PARENTS, 4) == {0: 0, 1: 2, 2: 0, 5: 1}
    assert nearest_root(PARENTS, 7) == dict.fromkeys(range(7), 0)


def test_a_deep_tree_needs_no_recursion():
    chain = [None, *range(4999)]
    assert own_rows(chain) == list(range(5000))
    assert set(leaf_rows(chain)) == {0}
    assert nearest_root(chain, 2) == {0: 0, 1: 4998}
