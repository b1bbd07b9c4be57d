<script>
const { data } = $props();
</script>

<p>Hello, {data.login}.</p>
